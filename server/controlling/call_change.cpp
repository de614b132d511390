// A new offer in a running call: hold and resume, a new address, a refresh (RFC 3264 8), and raising or
// cancelling an emergency (TS 24.379 11.1.1.4.3 and 11.1.1.4.4).
#include "server/controlling/call.hpp"

namespace mcptt::server {
namespace {

policy::EmergencyStanding either(const policy::EmergencyStanding& a, const policy::EmergencyStanding& b) {
  return {a.raised || b.raised, a.alerting || b.alerting};
}

}  // namespace

void Call::on_offer(Leg& leg, Content offer) {
  const Side side = side_of(leg);
  const Side other = media::other(side);
  MediaEnd& near = *parties_[side].media;
  if (change_) return leg.refuse_offer({.status = 491}, {});

  // Without SDP the party changes no media, and our answer describes them as they are.
  bodies::Sdp sdp = std::move(offer.body.sdp).value_or(near.remote());
  if (!near.can_reach(sdp))
    return leg.refuse_offer({.status = 488, .text = "no AMR-WB speech stream is offered"}, {});
  if (record_.floor_control && !sdp.control) {
    return leg.refuse_offer({.status = 488, .text = "floor control cannot be taken out of a call"}, {});
  }
  if (offer.body.info)
    offer.body.info->called_functional_alias = side == Side::caller ? record_.alias : std::nullopt;
  // An emergency may have begun in another call between the two, and does not lapse in the middle of this
  // one.
  const auto stored = context_.emergencies.between(user(side), user(other));
  const policy::PairEmergency now{either(emergency_[side], stored.sender),
                                  either(emergency_[other], stored.other)};
  auto emergency = decide_emergency(side, user(other), now, nullptr, offer);
  if (!emergency)
    return leg.refuse_offer(emergency.error().refusal, {.body = {.info = emergency.error().info}});

  // TS 24.379 6.4: a later offer asks for the floor only when it raises an emergency.
  const bool is_ours_to_judge = control_ == Control::here;
  if (sdp.control && is_ours_to_judge) {
    sdp.control->implicit_request = sdp.control->implicit_request && emergency->emergency == true;
    sdp.control->granted = false;
  }
  const bool concerns_other = !is_ours_to_judge || emergency->emergency || !near.keeps_terms(sdp);
  Change change{side, std::move(sdp), std::move(*emergency)};
  if (!concerns_other) return accept_offer(std::move(change), {});

  offer.body.sdp = parties_[other].media->offer(change.offer, record_.floor_control);
  if (offer.body.info) offer.body.info->calling_user_id = user(side);
  change_ = std::make_unique<Change>(std::move(change));
  parties_[other].leg->offer(offer);
}

void Call::on_offer_result(Leg& leg, Result<Content, Rejection> answer) {
  const Side side = side_of(leg);
  const auto change = std::move(change_);
  if (!answer) {
    return parties_[change->from].leg->refuse_offer(answer.error().refusal,
                                                    {.body = {.info = answer.error().info}});
  }

  // A 2xx cannot be refused, so the two ends would disagree about the media (RFC 3261 13.2.2.4).
  auto& sdp = answer->body.sdp;
  if (!sdp || !parties_[side].media->take_answer(std::move(*sdp), change->offer))
    return release("bad_answer");
  media_->update(side, media_of(side));
  accept_offer(std::move(*change), std::move(*answer));
}

void Call::on_info(Leg& leg, const Content& content) {
  if (state_ == State::connected) parties_[media::other(side_of(leg))].leg->inform(content);
}

void Call::accept_offer(Change change, Content answer) {
  const Side side = change.from;
  Participant& party = parties_[side];
  const bodies::Sdp& far = parties_[media::other(side)].media->remote();
  answer.body.sdp = party.media->answer(std::move(change.offer), far, record_.floor_control);
  media_->update(side, media_of(side));
  if (change.emergency.emergency)
    context_.emergencies.store(user(side), user(media::other(side)), change.emergency.state);
  enter_emergency_state(side, change.emergency.state);

  const auto info = confirm(change.emergency, answer);
  party.leg->accept_offer(answer);
  if (info) party.leg->inform(*info);
  if (party.media->requested_floor()) media_->request_floor(side);
}

bodies::Sdp Call::describe(Leg& leg) {
  const Side side = side_of(leg);
  bodies::Sdp far = parties_[media::other(side)].media->remote();
  if (far.control) {  // these were about one offer and its answer
    far.control->implicit_request = far.control->granted = false;
    far.control->ssrc.reset();
  }
  return parties_[side].media->offer(far, record_.floor_control);
}

void Call::on_description(Leg& leg, bodies::Sdp answer) {
  const Side side = side_of(leg);
  bodies::Sdp far = parties_[media::other(side)].media->remote();
  if (parties_[side].media->take_answer(std::move(answer), far)) media_->update(side, media_of(side));
}

}  // namespace mcptt::server
