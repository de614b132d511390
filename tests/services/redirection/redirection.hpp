#pragma once

#include "tests/services/service_messages.hpp"

namespace mcptt::test {

using client::CallForwarded;
using client::Commencement;
using client::Connected;
using client::IncomingCall;

inline const FunctionalAlias desk = FunctionalAlias::parse(uri_of("desk")).value();
inline const client::CallOptions ringing{.commencement = Commencement::manual};
inline const std::string forwarded_warning = "Warning: 399 peer \"175 call is forwarded\"\r\n";

inline std::string entry_of(const std::string& name) {
  return element("entry", element("uri-entry", uri_of(name)));
}

// A `target` of "desk" is that alias. Unanswered calls ring for 10 s.
inline ProfileDocument forwarding(const std::string& name, const std::string& condition,
                                  const std::string& target) {
  auto profile = allowed(name, {"allow-call-forwarding", "call-forwarding-on"});
  if (target == "desk") profile.permissions.insert("forward-to-functional-alias");
  profile.extensions = element("call-forwarding-condition", condition) +
                       element("call-forwarding-target", uri_of(target)) +
                       element("call-forwarding-no-answer-timeout", "PT10S");
  return profile;
}

inline ProfileDocument by_hand(const std::string& name) {
  return allowed(name, {"allow-call-forward-manual-input"});
}

inline ProfileDocument transferor(const std::string& name) {
  return allowed(name, {"allow-call-transfer", "allow-call-transfer-to-any-user"});
}

// She may call only Bob, so any other call of hers shows that a grant was used.
inline ProfileDocument restricted_alice() { return {.name = "alice", .call_list = {"bob"}}; }

// The content of mcptt-Params in the requests of a scripted client.
inline std::string call_with(const std::string& extension) {
  return element("session-type", "private") + element("anyExt", extension);
}
inline const std::string as_forwarded = call_with(element("call-forwarding-ind", "true"));
inline const std::string as_transferred = call_with(element("call-transfer-ind", "true"));

inline std::string forward_to(const std::string& target, const std::string& reason = "manual-input") {
  return request_of("forward-private-call-request", element("forwarding-reason", reason) +
                                                        element("forwarding-target-orig-id", uri_of(target)));
}

inline std::string transfer_to(const std::string& target, const std::string& more = {}) {
  return called_party(target) + request_of("transfer-private-call-request", more);
}

class Redirection : public Services {
 public:
  using Services::Services;

  // Logged on, with the alias `desk` active.
  User& add_holder(ProfileDocument profile) {
    const auto users = element("mcptt-user-list", entry_of("bob") + entry_of("carol") + entry_of("dave"));
    const auto alias =
        element("functional-alias", desk.str()) + element("max-simultaneous-activations", "3") + users;
    server.configure_service(
        element("anyExt", element("functional-alias-list", element("functional-alias-entry", alias))));
    profile.extensions += element("FunctionalAliasList", entry_of("desk"));
    User& user = add_user(profile);
    user.engine().activate_alias(desk);
    network.advance(1s);
    EXPECT_EQ(user.engine().active_aliases().size(), 1U);
    return user;
  }

  void forward(User& user, const client::Target& target) {
    act(user.engine().forward(user.newest_call(), target));
  }
  void transfer(User& user, const client::Target& target) {
    act(user.engine().transfer(user.newest_call(), target));
  }
  // That ladder, with the 100 that a refusal from another server leaves time for.
  Kinds refused_at_once(Kinds rungs) const {
    if (server.layout() != Layout::one_node) rungs.insert(rungs.begin() + 1, "< 100 INVITE");
    return rungs;
  }
  // Between the nodes of a cluster the forwarding request is long enough to go by TCP, and so the 480 may
  // pass it.
  Kinds request_first(Kinds rungs) const {
    const Kinds passed{"< 480 INVITE", "< MESSAGE", "> ACK", "> 200 MESSAGE"};
    const auto place = std::ranges::search(rungs, passed);
    if (server.layout() == Layout::cluster && !place.empty())
      std::ranges::copy(Kinds{"< MESSAGE", "< 480 INVITE", "> 200 MESSAGE", "> ACK"}, place.begin());
    return rungs;
  }
  std::size_t grants() { return server.node().table_sizes().grants; }
};

}  // namespace mcptt::test
