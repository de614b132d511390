#pragma once

#include <optional>

#include "policy/profile.hpp"
#include "stack/bodies/mcptt_info.hpp"
#include "stack/sip/refusal.hpp"

// TS 24.379 11.1.1.4.2 to 11.1.1.4.4: starting, raising and cancelling an emergency private call.
namespace mcptt::policy {

// What one user has under way towards another.
struct EmergencyStanding {
  bool raised = false;
  bool alerting = false;

  bool operator==(const EmergencyStanding&) const = default;
};

// Two users' standing, as the sender of a request sees it.
struct PairEmergency {
  EmergencyStanding sender;
  EmergencyStanding other;

  bool in_progress() const { return sender.raised || other.raised; }
  bool operator==(const PairEmergency&) const = default;
};

struct EmergencyRequest {
  const Profile& sender;
  const McpttId& other;
  const bodies::McpttInfo& info;
  bool initial = false;             // an INVITE, not a re-INVITE
  bool emergency_priority = false;  // it has the Resource-Priority of emergencies
  McpttId first_callee;             // of a call that was forwarded
};

struct EmergencyDecision {
  PairEmergency state;  // once the other party has accepted

  // What the other party is told. With no `emergency` there is nothing to tell.
  std::optional<bool> emergency;
  std::optional<bool> alert;
  std::optional<McpttId> originated_by;

  // The call's part was granted and the alert's was not: how the alert really stands (warning 149).
  std::optional<bool> alert_stays;
  // The sender asked for an emergency, and may. Only such a call passes the limits on calls.
  bool authorised = false;
};

sip::Decided<EmergencyDecision> decide_emergency(const PairEmergency& now, const EmergencyRequest& request);

// What a refusal from decide_emergency() tells the sender: how things stand.
std::optional<bodies::McpttInfo> refusal_info(const sip::Refusal& refusal, const PairEmergency& now,
                                              const EmergencyRequest& request);

}  // namespace mcptt::policy
