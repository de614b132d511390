#include "server/controlling/controlling_function.hpp"

#include "server/controlling/targets.hpp"

namespace mcptt::server {

ControllingFunction::ControllingFunction(Loop& loop, const config::Settings& settings,
                                         const Directory& directory, MediaPlane& media,
                                         TerminatingRole& terminating, ControllingNode* controlling_node,
                                         CallJournal& journal)
    : emergencies_(loop.clock(), directory),
      context_{loop, settings, directory, media, terminating, controlling_node, journal, emergencies_} {}

void ControllingFunction::take_call(Invitation invitation, std::unique_ptr<CallerLeg> caller) {
  const std::uint64_t number = ++started_;
  const auto call =
      calls_.try_emplace(calls_.end(), number, context_, [this, number] { calls_.erase(number); });
  call->second.start(std::move(invitation), std::move(caller));
}

void ControllingFunction::release_all() {
  for (auto& [number, call] : calls_) call.release("shutdown", "administrator-action");
}

void ControllingFunction::release(std::uint64_t number) {
  if (const auto call = calls_.find(number); call != calls_.end())
    call->second.release("administrator", "administrator-action");
}

sip::Decided<> ControllingFunction::would_allow(const policy::CallRequest& call) const {
  const Invitation invitation{.call = call, .session = "explain", .trial = true};
  if (const auto targets = distinct_targets(call.targets, call.caller, 1); !targets) return fail(targets);
  // A leg that is never invited sends nothing.
  const auto leg = context_.terminating.reach(call.targets.front(), invitation);
  if (!leg) return fail(leg);
  return {};
}

}  // namespace mcptt::server
