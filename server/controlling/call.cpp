// TS 24.379 6.3.8.2 and 11.1.4: the end of a call.
#include "server/controlling/call.hpp"

namespace mcptt::server {

Call::Call(const CallContext& context, std::function<void()> finished)
    : context_(context),
      finished_(std::move(finished)),
      started_(context.loop.clock().now()),
      limit_(context.loop.clock()) {}

void Call::release(std::string_view cause, std::string_view release_reason,
                   std::optional<media::DisconnectCause> timer) {
  if (state_ == State::over) return;
  if (state_ != State::connected) return refuse({{.status = 480, .cause = std::string(cause)}});
  Content farewell{.cause = timer};
  if (!release_reason.empty()) farewell.body.info = {.release_reason = std::string(release_reason)};
  end(cause, farewell);
}

void Call::on_end(Leg& leg, LegEnd how) {
  const bool caller = side_of(leg) == Side::caller;
  if (!caller && state_ != State::connected) {
    if (how.kind != LegEnd::Kind::refused) how = {.refusal = {.status = 480, .cause = "the device is gone"}};
    return drop_candidate(leg, {std::move(how.refusal), std::move(how.content.body.info)});
  }
  switch (how.kind) {
    case LegEnd::Kind::refused:
    case LegEnd::Kind::cancelled:
      return refuse({{.status = 487, .cause = "the caller gave up"}});
    case LegEnd::Kind::hung_up:
      if (how.content.body.info && how.content.body.info->release_reason == bodies::key_not_authentic)
        take_back_emergency();
      if (leg.leads_to_controller() && how.content.body.info &&
          how.content.body.info->release_reason == bodies::call_expired)
        how.content.cause = media::DisconnectCause::time_limit;
      return end(caller ? "caller" : "callee",
                 {.body = {.info = std::move(how.content.body.info)}, .cause = how.content.cause});
    case LegEnd::Kind::lost:
      return release(caller ? "caller_lost" : "callee_lost");
    case LegEnd::Kind::expelled:
      return release("administrator", "administrator-action");
  }
}

// TS 24.379 11.1.1.2.1.1: at both clients, a call whose key is refused never began its emergency. Later on,
// that reason must not be a way to cancel one.
void Call::take_back_emergency() {
  constexpr Duration time_to_open_a_key = 10s;
  if (!record_.encrypted || !emergency_before_) return;
  if (context_.loop.clock().wall() - *record_.answered < time_to_open_a_key)
    context_.emergencies.store(record_.caller, record_.callee, *emergency_before_);
}

// Within one system, only the controlling function rules on emergencies. With a partner, each system rules on
// what its own user asks and believes the other about theirs, and so both know how the two users stand.
Result<policy::EmergencyDecision, Rejection> Call::decide_emergency(Side side, const McpttId& other,
                                                                    const policy::PairEmergency& now,
                                                                    const policy::CallRequest* call,
                                                                    Content& offer) const {
  if (control_ == Control::ahead || (control_ == Control::behind && caller_->far_end() == Leg::End::node))
    return as_told(offer);
  if (parties_[side].leg->far_end() == Leg::End::partner)
    return context_.emergencies.decide(vouched_for(user(side)), other, now, call, offer);
  const auto* profile = context_.directory.profile(user(side));
  if (profile != nullptr) return context_.emergencies.decide(*profile, other, now, call, offer);
  return tl::unexpected(
      Rejection{sip::refusal(sip::Warning::user_unknown, user(side).str() + " has no profile")});
}

void Call::end(std::string_view cause, const Content& farewell) {
  state_ = State::over;
  record_.ended_by = cause;
  resolving_.reset();
  if (const auto inviting = std::move(inviting_)) {
    for (auto& candidate : inviting->candidates) dismiss(candidate);
  }
  media_.reset();
  for (const auto side : media::both_sides) {
    if (parties_[side].leg) parties_[side].leg->release(farewell);
    parties_[side] = {};
  }
  context_.journal.add(record_);
  limit_.start(0s, std::move(finished_));
}

media::Side Call::side_of(const Leg& leg) const {
  return &leg == parties_.caller.leg.get() ? Side::caller : Side::callee;
}

LegDescription Call::media_of(Side side) const {
  const Participant& party = parties_[side];
  LegDescription description = party.media->description(user(side), party.leg->client_host());
  description.cipher = party.leg->control_cipher();
  description.is_server = party.leg->far_end() != Leg::End::client;
  description.anonymous = hides_caller_ && side == Side::caller;
  return description;
}

}  // namespace mcptt::server
