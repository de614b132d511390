#pragma once

#include <array>
#include <optional>
#include <string>

#include "policy/private_call.hpp"
#include "stack/base/clock.hpp"
#include "stack/base/identity.hpp"
#include "stack/media/party.hpp"
#include "stack/sip/refusal.hpp"

namespace mcptt::server {

enum class Outcome : std::uint8_t {
  answered,
  cancelled,
  busy,
  declined,
  unavailable,
  refused,
  failed,
  redirected
};
constexpr std::array<std::string_view, 8> outcome_names{"answered",    "cancelled", "busy",   "declined",
                                                        "unavailable", "refused",   "failed", "redirected"};

// One attempt at a call, while it lasts and when it is over.
struct CallRecord {
  std::string session;    // empty when the call never reached the controlling function
  std::string reference;  // the caller's Call-ID
  std::string charging_id;
  std::string_view role;  // when another server controls the call: originating or terminating
  McpttId caller;
  McpttId callee;                        // of a first-to-answer call, the one who answered
  std::optional<FunctionalAlias> alias;  // that was called
  std::optional<FunctionalAlias> callers_alias;
  bool first_to_answer = false;
  bool emergency = false;  // at any time
  bool transferred = false;
  bool forwarded = false;
  std::vector<policy::Redirection> chain;
  WallTime started;
  std::optional<Duration> setup_time;  // until the callee rang or answered
  std::optional<WallTime> answered;
  bool floor_control = false;
  bool encrypted = false;                  // as its descriptions say
  media::PerSide<bool> pre_established{};  // that party's media was a pre-established session's
  std::optional<sip::Refusal> refusal;
  std::string_view ended_by;  // after an answer; a constant
};

CallRecord record_of(const policy::CallRequest& call, std::string reference);
Outcome outcome_of(const CallRecord& record);

}  // namespace mcptt::server
