#include "server/participating/ringing.hpp"

#include <algorithm>

#include "policy/redirection.hpp"

namespace mcptt::server {

Ringing::Ringing(const Registry& registry, Forwarding& forwarding, const McpttId& callee,
                 policy::CallRequest call, GiveUp give_up)
    : registry_(registry),
      forwarding_(forwarding),
      callee_(callee),
      call_(std::move(call)),
      give_up_(std::move(give_up)),
      no_answer_(registry.clock()) {
  resume();
}

void Ringing::stop(const sip::Refusal& refusal, Duration grace) {
  stopped_ = true;
  no_answer_.start(grace, [give_up = give_up_, refusal] { give_up(refusal); });
}

void Ringing::resume() {
  stopped_ = false;
  no_answer_.stop();
  const auto* profile = forwarding_profile();
  if (profile == nullptr) return;
  const Duration timeout =
      std::min<Duration>(profile->forwarding.no_answer_timeout, registry_.settings.calls.ring_limit);
  no_answer_.start(timeout, [this, give_up = give_up_] {
    if (auto forwarded = forward_unanswered()) give_up(std::move(*forwarded));
  });
}

std::optional<sip::Refusal> Ringing::forward_unanswered() {
  const auto* profile = forwarding_profile();
  return profile != nullptr ? std::optional(forwarding_.forward(*profile, call_)) : std::nullopt;
}

std::optional<sip::Refusal> Ringing::forward_if_unreachable(const sip::Message& failure) {
  if (stopped_) return std::nullopt;
  const sip::Warning warning = sip::read_refusal(failure).warning;
  if (warning == sip::Warning::forwarded) forwarding_.note_rejected_as_forwarded(callee_, call_);
  // What a transaction or a core answers for a device that it cannot reach.
  const int status = failure.status;
  const bool unreachable = status == 408 || status == 503 || (!alerted_ && (status == 404 || status == 480));
  return unreachable && warning == sip::Warning::none ? forward_unanswered() : std::nullopt;
}

// The callee's profile, if it has this call forwarded when nobody answers.
const policy::Profile* Ringing::forwarding_profile() const {
  const auto* profile = registry_.directory.profile(callee_);
  const bool on = !stopped_ && profile != nullptr &&
                  policy::forwards(*profile, policy::ForwardingCondition::no_answer, call_);
  return on ? profile : nullptr;
}

}  // namespace mcptt::server
