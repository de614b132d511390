#pragma once

#include "stack/sip/parser.hpp"
#include "tests/system/system.hpp"

// For the tests of the services that travel in MESSAGE. Their XML is written and compared as text.
namespace mcptt::test {

inline const std::string accept_contact =
    "Accept-Contact: *;+g.3gpp.icsi-ref=\"urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt\";require;explicit\r\n";

inline std::string element(const std::string& name, const std::string& content) {
  return "<" + name + ">" + content + "</" + name + ">";
}

inline std::string wrapped_uri(const std::string& name, const std::string& user) {
  return "<" + name + " type=\"Normal\">" + element("mcpttURI", uri_of(user)) + "</" + name + ">";
}

inline std::string called_party(const std::string& user) {
  return wrapped_uri("mcptt-called-party-id", user);
}
inline std::string calling_user(const std::string& user) {
  return wrapped_uri("mcptt-calling-user-id", user);
}
inline std::string list_entry(const std::string& user) { return "<entry uri=\"" + uri_of(user) + "\""; }

inline std::string request_of(const std::string& type, const std::string& more = {}) {
  return element("anyExt", element("request-type", type) + more);
}

inline std::string response_of(const std::string& type, const std::string& more = {}) {
  return element("anyExt", element("response-type", type) + more);
}

inline testing::AssertionResult carries(const Sip& message, const std::vector<std::string>& parts) {
  for (const auto& part : parts) {
    if (message.text.find(part) == std::string::npos) {
      return testing::AssertionFailure() << "there is no " << part << " in\n" << message.text;
    }
  }
  return testing::AssertionSuccess();
}

inline ProfileDocument allowed(const std::string& name, const std::set<std::string>& permissions) {
  ProfileDocument profile{name};
  profile.permissions.insert(permissions.begin(), permissions.end());
  return profile;
}

inline void answers_by_hand(client::Settings& settings) { settings.answer_mode = AnswerMode::manual; }
inline void uses_udp(client::Settings& settings) { settings.server.protocol = Protocol::udp; }

// The real server.
class Services : public System {
 public:
  using System::System;

  // From a scripted client. `parameters` is the content of mcptt-Params.
  static std::string message(Peer& sender, const std::string& recipient, const std::string& parameters) {
    return sender.write("MESSAGE", psi, accept_contact,
                        multipart({info_part(parameters), list_part({recipient})}));
  }

  void act(Result<> command) {
    must(std::move(command));
    network.settle();
  }

  Sip last_sent(User& user, std::string_view kind) const { return last_of(user, kind, &Packet::from); }
  Sip last_received(User& user, std::string_view kind) const { return last_of(user, kind, &Packet::to); }

  // How the user's last request was refused, as "403/170"; "none" when none was.
  static std::string refused(const User& user) {
    const auto refusals = user.all<client::RequestRefused>();
    return refusals.empty() ? "none" : code_of(refusals.back().refusal);
  }

  // What the user has been told of calls that others placed at their request, as "success sip:...".
  static Kinds outcomes(const User& user) {
    Kinds told;
    for (const auto& outcome : user.all<client::ServiceOutcome>()) {
      told.push_back((outcome.success ? "success " : "fail ") + outcome.target.str());
    }
    return told;
  }
  static Kinds success(const std::string& target) { return {"success " + uri_of(target)}; }
  static Kinds failure(const std::string& target) { return {"fail " + uri_of(target)}; }

 private:
  Sip last_of(User& user, std::string_view kind, Address Packet::*end) const {
    const auto& packets = network.packets();
    for (auto left = packets.size(); left > 0; --left) {
      const Packet& packet = packets[left - 1];
      if ((packet.*end).host != user.engine().settings().local.host || sip::parse(packet.bytes).defect)
        continue;
      if (Sip found(packet.bytes, packet.protocol, packet.from); found.kind() == kind) return found;
    }
    throw std::runtime_error(user.id().str() + " has had no " + std::string(kind));
  }
};

// Alice's real client, and a scripted server.
class ClientServices : public Services {
 protected:
  User& add_alice(const Adjust& adjust = {}) {
    return add_device("alice", [&](client::Settings& settings) {
      settings.server = {far.local(), Protocol::udp};
      settings.local = address("10.1.0.1:5060");
      if (adjust) adjust(settings);
    });
  }
  // Sends her a MESSAGE, and gives her answer.
  const Sip& deliver(const std::string& parameters) {
    return far.ask(far.write("MESSAGE", uri_of("alice"), accept_contact, multipart({info_part(parameters)})));
  }
  const Sip& accept(const Sip& request) { return far.reply(request, 200, {}, sdp_of(far)); }

  Peer far{network, address("10.2.0.1:5060"), address("10.1.0.1:5060")};
};

}  // namespace mcptt::test
