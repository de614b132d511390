// Who rules on a call's emergency, and what the call keeps of it.
#include "server/controlling/call.hpp"

namespace mcptt::server {

// With separate roles, only the controlling function rules on emergencies. With a partner or within a
// cluster, each side rules on what its own user asks and believes the other, and so both know how the two
// users stand.
Result<policy::EmergencyDecision, Rejection> Call::decide_emergency(Side side, const McpttId& other,
                                                                    const policy::PairEmergency& now,
                                                                    const policy::CallRequest* call,
                                                                    Content& offer) const {
  if (control_ == Control::ahead || (control_ == Control::behind && caller_->far_end() == Leg::End::node))
    return as_told(offer);
  if (const auto end = parties_[side].leg->far_end(); end == Leg::End::partner || end == Leg::End::sibling)
    return context_.emergencies.believe(user(side), other, now, call, offer);
  const auto* profile = context_.directory.profile(user(side));
  if (profile != nullptr) return context_.emergencies.decide(*profile, other, now, call, offer);
  return tl::unexpected(
      Rejection{sip::refusal(sip::Warning::user_unknown, user(side).str() + " has no profile")});
}

void Call::enter_emergency_state(Side sender, const policy::PairEmergency& state) {
  emergency_[sender] = state.sender;
  emergency_[media::other(sender)] = state.other;
  record_.emergency = record_.emergency || state.in_progress();
  for (const auto side : media::both_sides) media_->set_emergency(side, emergency_[side].raised);
}

// TS 24.379 11.1.1.2.1.1: at both clients, a call whose key is refused never began its emergency, and nor did
// one whose answer a partner's controlling function did not select. Later on, those reasons must not be a way
// to cancel one.
void Call::take_back_emergency(Duration in_time) {
  if (emergency_before_ && context_.loop.clock().wall() - *record_.answered < in_time)
    context_.emergencies.store(record_.caller, record_.callee, *emergency_before_);
}

}  // namespace mcptt::server
