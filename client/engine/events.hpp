#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "client/engine/emergency_states.hpp"
#include "stack/base/identity.hpp"
#include "stack/bodies/location.hpp"
#include "stack/bodies/services.hpp"
#include "stack/media/amr_wb.hpp"
#include "stack/media/floor_event.hpp"
#include "stack/media/rtp.hpp"
#include "stack/sip/refusal.hpp"

// What the engine tells its user.
namespace mcptt::client {

// Counts an engine's calls from 1.
enum class CallId : std::uint32_t {};
// And its pre-established sessions.
enum class SessionId : std::uint32_t {};

struct Authorised {
  bool multiple_devices = false;
};

// After 408 or a 5xx the engine keeps trying by itself.
struct AuthorisationFailed {
  sip::Refusal refusal;
};

// The engine connects and authorises again by itself.
struct ConnectionLost {};

struct LoggedOff {};

struct IncomingCall {
  CallId call{};
  McpttId caller;
  bool ringing = false;  // it waits for answer() or decline(); otherwise Connected follows
  bool forced = false;
  std::optional<unsigned> priority;  // user-requested-priority
  std::string resource_priority;
  std::optional<bodies::Coordinates> location;
  bool first_to_answer = false;
  bool emergency = false;
  bool alert = false;
  std::optional<FunctionalAlias> callers_alias;
  std::optional<FunctionalAlias> called_alias;
  bool transferred = false;
  bool remotely_initiated = false;
  std::vector<McpttId> forwarded_by;  // in order
  std::optional<CallId> replaces;     // that call ends now
  bool encrypted = false;
};

// 180 or 183 to our call. In a pre-established session there is only the 200 that accepts its REFER.
struct Progress {
  CallId call{};
  int status = 0;
};

struct Connected {
  CallId call{};
  McpttId peer;
  bool floor_control = false;
  std::string answer_state;      // P-Answer-State, if there was one
  bool pre_established = false;  // the call is in such a session
  bool encrypted = false;        // end to end, under a key that only the peer and we have
};

// Our call did not come about. Every call ends with either this or CallEnded.
struct CallFailed {
  CallId call{};
  sip::Refusal refusal;
};

struct CallEnded {
  enum class By : std::uint8_t { us, remote, loss };
  CallId call{};
  By by = By::us;
  std::string release_reason;
};

struct HoldChanged {
  CallId call{};
  bool by_us = false;
  bool by_peer = false;
};

// The call goes on as it was.
struct ChangeRefused {
  CallId call{};
  sip::Refusal refusal;
};

struct Floor {
  CallId call{};
  media::FloorEvent event;
};

// Our call to an alias goes on to this holder.
struct AliasResolved {
  CallId call{};
  FunctionalAlias alias;
  McpttId user;
};

// The aliases that a user holds: ours whenever they change, anyone's after query_aliases().
struct AliasStatus {
  McpttId user;
  std::vector<FunctionalAlias> active;
};

struct AliasRefused {
  FunctionalAlias alias;
  sip::Refusal refusal;
  bool take_over_possible = false;
};

struct AliasQueryRefused {
  McpttId user;
  sip::Refusal refusal;
};

struct EmergencyChanged {
  CallId call{};
  McpttId peer;  // empty until it is known
  EmergencyStates states;
  std::optional<bodies::Coordinates> location;  // the peer's, with an alert
};

// Our call goes on, under the same number, to someone else.
struct CallForwarded {
  CallId call{};
  McpttId by;
  McpttId target;
  std::string reason;  // "immediate", "no-answer" or "manual-input"
};

// The other party of `call` has handed us on, and `new_call` has been placed.
struct CallTransferred {
  CallId call{};
  CallId new_call{};
  McpttId by;
  McpttId target;
};

// Another user has had us place this call. There is no such event, no Progress and no CallFailed when they
// asked that we not be notified.
struct RemoteCallStarted {
  CallId call{};
  McpttId by;
  McpttId callee;
};

// What came of a call that `peer` placed because of our forwarding, transfer or remote initiation.
struct ServiceOutcome {
  bodies::Service service{};
  McpttId peer;
  McpttId target;  // may be empty after a failure
  bool success = false;
};

// Our request did not get to `peer`, or was refused there.
struct RequestRefused {
  bodies::Service service{};
  McpttId peer;
  sip::Refusal refusal;
};

enum class Urgency : std::uint8_t { low, normal, high };
enum class CallBackState : std::uint8_t { none, confirm_pending, confirmed, cancel_pending };

// Of the call-back that we asked of `target`.
struct CallBackChanged {
  McpttId target;
  CallBackState state = CallBackState::none;
};

struct CallBackRequested {
  McpttId by;
  Urgency urgency = Urgency::normal;
  std::string time;  // as the requester wrote it
};

struct CallBackCancelled {
  McpttId by;
};

struct SessionOpened {
  SessionId session{};
};

// After 408 or a 5xx the engine keeps trying by itself; otherwise it does at the next authorisation.
struct SessionRefused {
  sip::Refusal refusal;
};

// Unless we closed it, the engine opens another.
struct SessionClosed {
  enum class Why : std::uint8_t { by_us, by_server, lost, replaced };
  SessionId session{};
  Why why = Why::by_us;
};

// The engine keeps trying by itself, and meanwhile uses the keys that it has.
struct KeysUnavailable {
  std::string reason;
};

// A call's key message did not pass its checks, and the call or the change is refused.
struct KeyRefused {
  McpttId peer;  // who is said to have sent it; may be empty
  std::string reason;
};

// What has failed its protection so far. It is no event.
struct Refused {
  std::uint64_t keys = 0;
  std::uint64_t speech_packets = 0;
  std::uint64_t control_packets = 0;
  std::uint64_t bodies = 0;
};

// One RTP packet, in the order of arrival.
struct Speech {
  CallId call{};
  media::RtpHeader header;
  std::vector<media::AmrWbFrame> frames;
};

using Event = std::variant<Authorised, AuthorisationFailed, ConnectionLost, LoggedOff, IncomingCall, Progress,
                           Connected, CallFailed, CallEnded, HoldChanged, ChangeRefused, Floor, Speech,
                           AliasResolved, AliasStatus, AliasRefused, AliasQueryRefused, EmergencyChanged,
                           CallForwarded, CallTransferred, RemoteCallStarted, ServiceOutcome, RequestRefused,
                           CallBackChanged, CallBackRequested, CallBackCancelled, SessionOpened,
                           SessionRefused, SessionClosed, KeysUnavailable, KeyRefused>;

}  // namespace mcptt::client
