#pragma once

#include <fmt/core.h>

#include "tests/system/system.hpp"

namespace mcptt::test {

// May raise and cancel emergencies and alerts towards anyone, but for the permission `without`.
inline ProfileDocument responder(const char* name, const char* without = "") {
  ProfileDocument profile{name};
  profile.permissions.insert({"allow-emergency-private-call", "allow-cancel-private-emergency-call",
                              "allow-activate-emergency-alert", "allow-cancel-emergency-alert"});
  profile.permissions.erase(without);
  const std::string anyone = R"(<entry entry-info="LocallyDetermined"/>)";
  profile.private_call =
      "<EmergencyCall><MCPTTPrivateRecipient>" + anyone + "</MCPTTPrivateRecipient></EmergencyCall>";
  profile.on_network = "<PrivateEmergencyAlert>" + anyone + "</PrivateEmergencyAlert>";
  return profile;
}

// Emergencies are mcpttp.15, other calls mcpttp.1, and an emergency lapses after ten minutes.
inline std::string emergency_service() {
  return R"(<emergency-call><private-cancel-timeout>PT10M</private-cancel-timeout></emergency-call>
<emergency-resource-priority><resource-priority-namespace>mcpttp</resource-priority-namespace>
<resource-priority-priority>15</resource-priority-priority></emergency-resource-priority>
<normal-resource-priority><resource-priority-namespace>mcpttp</resource-priority-namespace>
<resource-priority-priority>1</resource-priority-priority></normal-resource-priority>)";
}

// MEPC, MEPP and MPEA by their numbers in annex G, as "3 2 1".
inline std::string numbers(const client::EmergencyStates& states) {
  return fmt::format("{} {} {}", static_cast<int>(states.call) + 1, static_cast<int>(states.priority) + 1,
                     static_cast<int>(states.alert) + 1);
}

class Emergency : public System {
 protected:
  Emergency() { server.configure_service(emergency_service()); }

  static void knows_priorities(client::Settings& settings) {
    settings.service_config = must(policy::parse_service_config(service_config_xml(emergency_service())));
  }
  static std::string states(User& user, const User& peer) {
    return numbers(user.engine().emergency_with(peer.id()));
  }
  void raise(User& user, bool alert = false) {
    must(user.engine().raise_emergency(user.newest_call(), alert));
    network.settle();
  }
  void cancel(User& user, bool alert = false) {
    must(user.engine().cancel_emergency(user.newest_call(), alert));
    network.settle();
  }
};

}  // namespace mcptt::test
