#include "server/controlling/controlling_function.hpp"

namespace mcptt::server {

sip::Decided<> check_targets(const Invitation& invitation) {
  using sip::Warning;
  if (invitation.targets.size() != 1)
    return sip::refuse(Warning::no_called_party, "a private call has one callee");
  if (invitation.targets.front() == invitation.caller) {
    return sip::refuse(Warning::no_called_party, "the callee is the caller");
  }
  return {};
}

void ControllingFunction::take_call(Invitation invitation, std::unique_ptr<CallerLeg> caller) {
  const std::uint64_t number = ++started_;
  const auto call =
      calls_.try_emplace(calls_.end(), number, context_, [this, number] { calls_.erase(number); });
  call->second.start(std::move(invitation), std::move(caller));
}

void ControllingFunction::release_all() {
  for (auto& [number, call] : calls_) call.release("shutdown", "administrator-action");
}

sip::Decided<> ControllingFunction::would_allow(const McpttId& caller, const McpttId& callee) const {
  const Invitation invitation{.caller = caller, .targets = {callee}, .session = "explain"};
  if (auto targets = check_targets(invitation); !targets) return targets;
  // A leg that is never invited sends nothing.
  const auto leg = context_.terminating.reach(callee, invitation);
  if (!leg) return fail(leg);
  return {};
}

}  // namespace mcptt::server
