#pragma once

#include "tests/services/redirection/redirection.hpp"

namespace mcptt::test {

inline std::string abroad(const std::string& name) {
  return "sip:" + name + "@" + std::string(partner_domain);
}
inline std::string in_third_system(const std::string& name) { return "sip:" + name + "@mcptt.third.example"; }

// As a controlling function sends them.
inline std::string parties(const std::string& sender, const std::string& recipient) {
  return wrapped_uri("mcptt-request-uri", recipient) + calling_user(sender);
}
inline std::string focus_invite(Peer& from, const std::string& caller, const std::string& callee,
                                const std::string& more = {}, const std::string& headers = {}) {
  const auto info = info_part(element("session-type", "private") + parties(caller, callee) + more);
  auto text = from.write("INVITE", psi, headers, multipart({System::sdp_of(from), info}));
  return text.insert(text.find("\r\n", text.find("Contact:")), ";isfocus");
}
inline std::string relayed(Peer& from, const std::string& sender, const std::string& recipient,
                           const std::string& parameters) {
  return from.write("MESSAGE", psi, accept_contact,
                    multipart({info_part(parties(sender, recipient) + parameters)}));
}

// Two real systems. A bare name is at home, and abroad() is in the partner system.
class TwoSystems : public Redirection {
 public:
  TwoSystems() : Redirection(1, Layout::partner) {}

  // Logged on, with the alias active.
  User& add_holder_of(const std::string& alias, ProfileDocument profile, const std::string& limits = {}) {
    const auto users = element("mcptt-user-list", entry_of(profile.name));
    definitions_ +=
        element("functional-alias-entry",
                element("functional-alias", alias) + element("max-simultaneous-activations", "1") + users);
    server.configure_service(element("anyExt", element("functional-alias-list", definitions_)));
    profile.extensions += element("FunctionalAliasList",
                                  element("entry", element("uri-entry", alias) + element("anyExt", limits)));
    User& user = add_user(profile);
    user.engine().activate_alias(FunctionalAlias::parse(alias).value());
    network.advance(1s);
    return user;
  }

  void expect_speech(User& talker, User& listener) {
    listener.forget_events();
    if (!talker.may_speak()) talker.press();
    const auto said = talker.talk(60ms);
    EXPECT_EQ(said.size(), 3U);
    EXPECT_EQ(listener.heard(), said);
  }

 private:
  std::string definitions_;
};

// Our real server, and scripted servers of two other systems.
class ScriptedPartner : public Services {
 protected:
  ScriptedPartner() {
    server.settings.partners = {peer_at("192.0.2.2", partner_domain),
                                peer_at("192.0.2.3", "mcptt.third.example")};
    server.settings.partners[0].psi = PublicIdentity::parse(its_psi).value();
    server.settings.partners[1].psi = PublicIdentity::parse(in_third_system("pf")).value();
  }

  Peer& add_server(const char* where) {
    Peer& peer = add_peer(address(where));
    peer.identity = its_psi;
    peer.usual_headers = "P-Asserted-Identity: <" + its_psi + ">\r\n";
    return peer;
  }
  Peer& add_partner() { return add_server("192.0.2.2:5060"); }

  const std::string its_psi = abroad("pf");
};

}  // namespace mcptt::test
