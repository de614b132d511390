// A new offer in a running call: hold and resume, a new address, a refresh (RFC 3264 8).
#include "server/controlling/call.hpp"

namespace mcptt::server {

void Call::on_offer(Leg& leg, Content offer) {
  const Side side = side_of(leg);
  MediaEnd& near = *parties_[side].media;
  Participant& far = parties_[media::other(side)];
  if (change_) return leg.refuse_offer({.status = 491}, {});

  // Without SDP the party changes no media, and our answer describes them as they are.
  bodies::Sdp sdp = std::move(offer.body.sdp).value_or(near.remote());
  if (!near.can_reach(sdp))
    return leg.refuse_offer({.status = 488, .text = "no AMR-WB speech stream is offered"}, {});
  if (record_.floor_control && !sdp.control) {
    return leg.refuse_offer({.status = 488, .text = "floor control cannot be taken out of a call"}, {});
  }
  if (near.keeps_terms(sdp)) return accept_offer(side, std::move(sdp), {});

  offer.body.sdp = far.media->offer(sdp, record_.floor_control);
  if (offer.body.info) offer.body.info->calling_user_id = user(side);
  change_ = std::make_unique<Change>(Change{side, std::move(sdp)});
  far.leg->offer(offer);
}

void Call::on_offer_result(Leg& leg, sip::Decided<Content> answer) {
  const Side side = side_of(leg);
  const auto change = std::move(change_);
  if (!answer) return parties_[change->from].leg->refuse_offer(answer.error(), {});

  // A 2xx cannot be refused, so the two ends would disagree about the media (RFC 3261 13.2.2.4).
  auto& sdp = answer->body.sdp;
  if (!sdp || !parties_[side].media->take_answer(std::move(*sdp), change->offer))
    return release("bad_answer");
  media_->update(side, media_of(side));
  accept_offer(change->from, std::move(change->offer), std::move(*answer));
}

void Call::accept_offer(Side side, bodies::Sdp offer, Content answer) {
  const bodies::Sdp& far = parties_[media::other(side)].media->remote();
  answer.body.sdp = parties_[side].media->answer(std::move(offer), far, record_.floor_control);
  media_->update(side, media_of(side));
  parties_[side].leg->accept_offer(answer);
}

bodies::Sdp Call::describe(Leg& leg) {
  const Side side = side_of(leg);
  return parties_[side].media->offer(parties_[media::other(side)].media->remote(), record_.floor_control);
}

void Call::on_description(Leg& leg, bodies::Sdp answer) {
  const Side side = side_of(leg);
  bodies::Sdp far = parties_[media::other(side)].media->remote();
  if (parties_[side].media->take_answer(std::move(answer), far)) media_->update(side, media_of(side));
}

}  // namespace mcptt::server
