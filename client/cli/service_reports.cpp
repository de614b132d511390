#include "client/cli/service_reports.hpp"

#include "client/cli/names.hpp"
#include "client/cli/report_fields.hpp"

namespace mcptt::client {
namespace {

// `words` is in the order of the enum.
template <class Enum>
std::string_view word_for(Enum value, std::initializer_list<std::string_view> words) {
  return std::data(words)[static_cast<std::size_t>(value)];
}

}  // namespace

Report describe(const AliasResolved& event) {
  return about(
      event.call,
      {"alias_resolved", "call {call}: {alias} is {user}", {{"alias", event.alias}, {"user", event.user}}});
}

Report describe(const AliasStatus& event) {
  return {"aliases",
          event.active.empty() ? "{user} has no alias" : "{user} holds {active}",
          {{"user", event.user}, {"active", event.active}}};
}

Report describe(const AliasRefused& event) {
  return with(event.refusal, {"alias_refused",
                              "the request for {alias} was refused: {status} {reason}",
                              {{"alias", event.alias}, {"take_over_possible", event.take_over_possible}}});
}

Report describe(const AliasQueryRefused& event) {
  return with(event.refusal, {"alias_query_refused",
                              "the aliases of {user} are not to be had: {status} {reason}",
                              {{"user", event.user}}});
}

Report describe(const EmergencyChanged& event) {
  const EmergencyStates& now = event.states;
  Report report{
      "emergency",
      "call {call}: emergency: {state}",
      {{"state", word_for(now.priority, {"none", "in-progress", "cancel-pending", "confirm-pending"})},
       {"peer", event.peer},
       {"our_request", word_for(now.call, {"none", "pending", "granted"})},
       {"our_alert", word_for(now.alert, {"none", "confirm-pending", "initiated", "cancel-pending"})},
       {"peer_alerting", now.peer_alerting}}};
  return about(event.call, with(event.location, std::move(report)));
}

Report describe(const CallForwarded& event) {
  return about(event.call, {"call_forwarded",
                            "call {call}: forwarded by {by} to {target}",
                            {{"by", event.by}, {"target", event.target}, {"reason", event.reason}}});
}

Report describe(const CallTransferred& event) {
  return about(event.call, {"call_transferred",
                            "call {call}: transferred by {by} to {target}, as call {new_call}",
                            {{"new_call", static_cast<std::uint32_t>(event.new_call)},
                             {"by", event.by},
                             {"target", event.target}}});
}

Report describe(const RemoteCallStarted& event) {
  return about(event.call, {"remote_call_started",
                            "call {call}: calling {callee} at the request of {by}",
                            {{"by", event.by}, {"callee", event.callee}}});
}

Report describe(const ServiceOutcome& event) {
  return {"outcome",
          event.success ? "{service}: {peer} has reached {target}" : "{service}: the call by {peer} failed",
          {{"service", name_of(event.service)},
           {"peer", event.peer},
           {"target", event.target},
           {"success", event.success}}};
}

Report describe(const RequestRefused& event) {
  return with(event.refusal, {"request_refused",
                              "the {service} request to {peer} was refused: {status} {reason}",
                              {{"service", name_of(event.service)}, {"peer", event.peer}}});
}

Report describe(const CallBackChanged& event) {
  return {"call_back",
          "call-back from {target}: {state}",
          {{"target", event.target},
           {"state", word_for(event.state, {"none", "confirm-pending", "confirmed", "cancel-pending"})}}};
}

Report describe(const CallBackRequested& event) {
  return {"call_back_requested",
          "{by} asks to be called back",
          {{"by", event.by}, {"urgency", name_of(event.urgency)}, {"requested_at", event.time}}};
}

Report describe(const CallBackCancelled& event) {
  return {"call_back_cancelled", "{by} no longer asks to be called back", {{"by", event.by}}};
}

}  // namespace mcptt::client
