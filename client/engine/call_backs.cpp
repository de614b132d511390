#include "client/engine/call_backs.hpp"

#include <algorithm>
#include <array>

#include "client/engine/service_messages.hpp"
#include "stack/base/time_text.hpp"

namespace mcptt::client {
namespace {

constexpr std::array<std::string_view, 3> urgency_words{"low", "normal", "high"};

}  // namespace

Result<> CallBacks::request(const McpttId& target, Urgency urgency) {
  if (target.empty()) return fail("a call-back needs a target");
  if (!context_.allows(policy::Permission::request_call_back, true))
    return fail("the user profile allows no call-back requests");
  auto info = bodies::service_request(bodies::Service::call_back);
  info.urgency = urgency_words.at(static_cast<std::size_t>(urgency));
  info.time_of_request = utc_text(context_.loop().clock().wall());
  send(bodies::Service::call_back, target, std::move(info), CallBackState::confirm_pending);
  return {};
}

Result<> CallBacks::cancel(const McpttId& target) {
  if (state_of(target) == CallBackState::none) return fail("no call-back was asked of that user");
  if (!context_.allows(policy::Permission::cancel_call_back, true))
    return fail("the user profile allows no cancelling of a call-back");
  send(bodies::Service::call_back_cancel, target, bodies::service_request(bodies::Service::call_back_cancel),
       CallBackState::cancel_pending);
  return {};
}

void CallBacks::send(bodies::Service service, const McpttId& target, bodies::McpttInfo info,
                     CallBackState pending) {
  enter(target, pending);
  send_service_request(context_, service, target, std::move(info), [this, target, pending](bool delivered) {
    if (!delivered && state_of(target) == pending) enter(target, CallBackState::none);
  });
}

Result<CallId> CallBacks::fulfil(const McpttId& requester) {
  if (!waiting_.contains(requester)) return fail("that user has asked for no call-back");
  return calls_.originate({.users = {requester}, .options = {.commencement = Commencement::manual}});
}

std::vector<CallBackRequested> CallBacks::waiting() const {
  std::vector<CallBackRequested> requests;
  requests.reserve(waiting_.size());
  for (const auto& [user, request] : waiting_) requests.push_back(request);
  return requests;
}

void CallBacks::on_request(const McpttId& sender, const bodies::McpttInfo& info) {
  const auto* word = std::find(urgency_words.begin(), urgency_words.end(), info.urgency);
  const auto urgency =
      word == urgency_words.end() ? Urgency::normal : static_cast<Urgency>(word - urgency_words.begin());
  context_.tell(waiting_[sender] = {sender, urgency, info.time_of_request.value_or("")});
  send_service_response(context_, sender, bodies::service_response(bodies::Service::call_back));
}

void CallBacks::on_cancel_request(const McpttId& sender) {
  if (waiting_.erase(sender) != 0) context_.tell(CallBackCancelled{sender});
  send_service_response(context_, sender, bodies::service_response(bodies::Service::call_back_cancel));
}

void CallBacks::on_response(const McpttId& sender, bodies::Service service) {
  const bool cancel = service == bodies::Service::call_back_cancel;
  if (state_of(sender) != (cancel ? CallBackState::cancel_pending : CallBackState::confirm_pending)) return;
  enter(sender, cancel ? CallBackState::none : CallBackState::confirmed);
}

void CallBacks::on_connected(const McpttId& peer) {
  waiting_.erase(peer);
  enter(peer, CallBackState::none);
}

CallBackState CallBacks::state_of(const McpttId& target) const {
  const auto entry = asked_.find(target);
  return entry == asked_.end() ? CallBackState::none : entry->second;
}

void CallBacks::enter(const McpttId& target, CallBackState state) {
  if (state == state_of(target)) return;
  asked_.erase(target);
  if (state != CallBackState::none) asked_.emplace(target, state);
  context_.tell(CallBackChanged{target, state});
}

}  // namespace mcptt::client
