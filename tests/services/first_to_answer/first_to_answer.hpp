#pragma once

#include "tests/system/system.hpp"

namespace mcptt::test {

// May place first-to-answer calls, and make them emergencies.
inline ProfileDocument dispatcher(const char* name = "alice") {
  ProfileDocument profile{name};
  profile.permissions.insert({"allow-request-first-to-answer-call", "allow-emergency-private-call",
                              "allow-cancel-private-emergency-call"});
  profile.private_call = R"(<EmergencyCall><MCPTTPrivateRecipient><entry entry-info="LocallyDetermined"/>
      </MCPTTPrivateRecipient></EmergencyCall>)";
  return profile;
}

class FirstToAnswer : public System {
 protected:
  void ring(User& caller, const std::vector<std::string>& names, const client::CallOptions& options = {}) {
    std::vector<McpttId> targets;
    targets.reserve(names.size());
    for (const auto& name : names) targets.push_back(id_of(name));
    must(caller.engine().call_first_to_answer(targets, options));
    network.settle();
  }
  static const Sip& ring(Peer& caller, const std::vector<std::string>& names, std::string_view headers = {}) {
    const auto info = info_part("<session-type>first-to-answer</session-type>");
    return caller.ask(
        caller.write("INVITE", psi, headers, multipart({sdp_of(caller), info, list_part(names)})));
  }
};

}  // namespace mcptt::test
