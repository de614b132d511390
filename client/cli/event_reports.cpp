// Each event's name, words and fields. An event without its `describe` does not compile.
#include "client/cli/event_reports.hpp"

#include <array>

#include "client/cli/report_fields.hpp"
#include "client/cli/service_reports.hpp"

namespace mcptt::client {
namespace {

Field number_of(std::string_view name, const std::optional<CallId>& call) {
  return call ? Field(name, static_cast<std::uint32_t>(*call)) : Field(name, "");
}

Field talk_time(std::optional<std::chrono::seconds> duration) {
  return {"seconds", duration ? std::optional(duration->count()) : std::nullopt};
}

// TS 24.380 8.2.6.2
std::string_view reason_for(media::DenyCause cause) {
  using enum media::DenyCause;
  if (cause == floor_taken) return "the other party has it";
  if (cause == only_one_participant) return "nobody is listening";
  if (cause == receive_only) return "you may only listen";
  return cause == queue_full ? "the queue is full" : "";
}

// TS 24.380 8.2.10.2
std::string_view reason_for(media::RevokeCause cause) {
  using enum media::RevokeCause;
  if (cause == talked_too_long) return "you talked for too long";
  if (cause == no_permission) return "you did not have it";
  return cause == preempted ? "you were pre-empted" : "";
}

Report describe(const Authorised& event) {
  return {"authorised", "authorised", {{"multiple_devices", event.multiple_devices}}};
}

Report describe(const AuthorisationFailed& event) {
  return with(event.refusal, {"authorisation_failed", "not authorised: {status} {reason}", {}});
}

Report describe(const ConnectionLost& /*event*/) {
  return {"connection_lost", "the connection to the server is lost; trying again", {}};
}

Report describe(const LoggedOff& /*event*/) { return {"logged_off", "logged off", {}}; }

Report describe(const Calling& event) {
  return about(event.call, {"calling",
                            "call {call}: calling {callee}",
                            {{"callee", event.callee}, {"first_to_answer", event.first_to_answer}}});
}

Report describe(const IncomingCall& event) {
  Report report{"incoming_call",
                "call {call}: {caller} is calling",
                {{"caller", event.caller},
                 {"ringing", event.ringing},
                 {"forced", event.forced},
                 {"emergency", event.emergency},
                 {"alert", event.alert},
                 {"first_to_answer", event.first_to_answer},
                 {"caller_alias", event.callers_alias},
                 {"called_alias", event.called_alias},
                 {"forwarded_by", event.forwarded_by},
                 {"transferred", event.transferred},
                 number_of("replaces", event.replaces),
                 {"remotely_initiated", event.remotely_initiated},
                 {"priority", event.priority},
                 {"resource_priority", event.resource_priority},
                 {"encrypted", event.encrypted}}};
  return about(event.call, with(event.location, std::move(report)));
}

Report describe(const Progress& event) {
  std::string_view words = "call {call}: under way";
  if (event.status == 180) words = "call {call}: ringing";
  if (event.status / 100 == 2) words = "call {call}: the server has accepted the REFER";
  return about(event.call, {"progress", words, {{"status", event.status}}});
}

Report describe(const Connected& event) {
  return about(event.call, {"connected",
                            "call {call}: connected to {peer}",
                            {{"peer", event.peer},
                             {"floor_control", event.floor_control},
                             {"answer_state", event.answer_state},
                             {"pre_established", event.pre_established},
                             {"encrypted", event.encrypted}}});
}

Report describe(const CallFailed& event) {
  return about(event.call, with(event.refusal, {"call_failed", "call {call} failed: {status} {reason}", {}}));
}

Report describe(const CallEnded& event) {
  constexpr std::array<std::string_view, 3> enders{"us", "remote", "loss"};
  return about(event.call,
               {"call_ended",
                "call {call} ended by {by}",
                {{"by", enders.at(static_cast<std::size_t>(event.by))}, {"reason", event.release_reason}}});
}

Report describe(const SessionOpened& event) {
  return {"session_opened", "session {session} is open", {{"session", static_cast<unsigned>(event.session)}}};
}

Report describe(const SessionRefused& event) {
  return with(event.refusal, {"session_refused", "no session was opened: {status} {reason}", {}});
}

Report describe(const SessionClosed& event) {
  constexpr std::array<std::string_view, 4> causes{"us", "server", "loss", "call"};
  const bool replaced = event.why == SessionClosed::Why::replaced;
  return {"session_closed",
          replaced ? "session {session} replaced by the {by}" : "session {session} closed by {by}",
          {{"session", static_cast<unsigned>(event.session)},
           {"by", causes.at(static_cast<std::size_t>(event.why))}}};
}

Report describe(const KeysUnavailable& event) {
  return {"keys_unavailable", "no keys from the KMS: {reason}", {{"reason", event.reason}}};
}

Report describe(const KeyRefused& event) {
  return {"key_refused",
          "a key from {peer} was refused: {reason}",
          {{"peer", event.peer}, {"reason", event.reason}}};
}

Report describe(const HoldChanged& event) {
  const bool held = event.by_us || event.by_peer;
  return about(event.call, {"hold",
                            held ? "call {call}: on hold" : "call {call}: resumed",
                            {{"by_us", event.by_us}, {"by_peer", event.by_peer}}});
}

Report describe(const ChangeRefused& event) {
  return about(
      event.call,
      with(event.refusal, {"change_refused", "call {call}: the change was refused: {status} {reason}", {}}));
}

Report describe(const media::FloorGranted& event) {
  return {"floor_granted", "call {call}: you have the floor", {talk_time(event.duration)}};
}

Report describe(const media::FloorGrantedFromQueue& event) {
  return {
      "floor_offered", "call {call}: it is your turn; press to take the floor", {talk_time(event.duration)}};
}

Report describe(const media::FloorTaken& event) {
  return {"floor_taken", "call {call}: {talker} has the floor", {{"talker", event.talker}}};
}

Report describe(const media::FloorIdle& /*event*/) {
  return {"floor_idle", "call {call}: the floor is free", {}};
}

Report describe(const media::FloorDenied& event) {
  const std::string_view reason = event.phrase.empty() ? reason_for(event.cause) : event.phrase;
  return {"floor_denied",
          "call {call}: the floor was denied",
          {{"cause", static_cast<int>(event.cause)}, {"reason", reason}}};
}

Report describe(const media::FloorQueued& event) {
  const bool known = event.position < media::QueueInfo::not_queued;
  return {"floor_queued",
          "call {call}: queued for the floor",
          {{"position", known ? std::optional<int>(event.position) : std::nullopt}}};
}

Report describe(const media::FloorRevoked& event) {
  return {"floor_revoked",
          "call {call}: the floor was revoked",
          {{"cause", static_cast<int>(event.cause)}, {"reason", reason_for(event.cause)}}};
}

Report describe(const media::FloorRequestTimedOut& /*event*/) {
  return {"floor_timeout", "call {call}: the floor request got no answer", {}};
}

Report describe(const Floor& floor) {
  return about(floor.call, std::visit([](const auto& event) { return describe(event); }, floor.event));
}

Report describe(const Said& event) {
  return about(event.call, {"said",
                            "call {call}: sent {frames} frames of speech",
                            {{"frames", event.frames}, {"cut_short", event.cut_short}}});
}

std::optional<Report> describe(const Speech& /*event*/) { return std::nullopt; }

Report describe(const SpeechStarted& event) {
  return about(event.call, {"speech_started", "call {call}: hearing speech", {}});
}

Report describe(const SpeechEnded& event) {
  return about(event.call,
               {"speech_ended", "call {call}: heard {frames} frames of speech", {{"frames", event.frames}}});
}

Report describe(const ProfileFetched& event) {
  return {"profile",
          "your profile is up to date",
          {{"changed", event.changed},
           {"status", event.sent ? 200 : 304},
           {"etag", event.entity_tag},
           {"enabled", event.enabled}}};
}

Report describe(const ProfileUnavailable& event) {
  return {"profile_unavailable", "your profile is not to be had: {reason}", {{"reason", event.reason}}};
}

template <class... Kinds, class Action>
void for_each_kind(const std::variant<Kinds...>& /*of*/, Action action) {
  (action(Kinds{}), ...);
}

}  // namespace

std::optional<Report> report_of(const Event& event) {
  return std::visit([](const auto& kind) -> std::optional<Report> { return describe(kind); }, event);
}

Report report_of(const LocalEvent& event) {
  return std::visit([](const auto& kind) { return describe(kind); }, event);
}

std::vector<Report> every_kind_of_report() {
  std::vector<Report> reports;
  const auto add = [&](const auto& event) {
    if (std::optional<Report> report = describe(event)) reports.push_back(std::move(*report));
  };
  for_each_kind(Event{}, [&]<class Kind>(const Kind& event) {
    if constexpr (!std::same_as<Kind, Floor>) add(event);
  });
  for_each_kind(media::FloorEvent{}, [&](const auto& event) { add(Floor{{}, event}); });
  for_each_kind(LocalEvent{}, add);
  return reports;
}

}  // namespace mcptt::client
