// Re-INVITEs: those that we send, for hold and for emergencies, and those that we receive
// (TS 24.379 11.1.1.2.1.3).
#include <utility>

#include "client/engine/call.hpp"

namespace mcptt::client {

Result<> Call::set_hold(bool hold) {
  if (state_ != State::connected) return fail("the call is not connected");
  if (hold == wants_hold_) return fail(hold ? "the call is already on hold" : "the call is not on hold");
  wants_hold_ = hold;
  offer_if_needed();
  return {};
}

Result<> Call::change_emergency(EmergencyWish wish) {
  if (state_ != State::connected) return fail("the call is not connected");
  if (!wish.raise && !emergency_wish_ && !offered_wish_ && !emergency_.can_be_cancelled()) {
    return fail("there is no emergency to cancel");
  }
  emergency_wish_ = std::move(wish);
  offer_if_needed();
  return {};
}

void Call::offer_if_needed() {
  if (offering_ || (wants_hold_ == negotiation_->held_by_us() && !emergency_wish_)) return;
  offering_ = true;
  offered_wish_ = std::exchange(emergency_wish_, std::nullopt);
  bodies::Body body{.sdp = negotiation_->next_offer(wants_hold_)};
  const std::string priority = emergency_.add_to_request(offered_wish_, body);
  leg_->offer(body, priority);
}

// Speech never goes back to clear. An offer that brings a new key changes it here.
sip::Decided<> Call::check_offer(const bodies::Sdp& offer) {
  if (!Negotiation::accepts(context_, offer)) return sip::refuse(488, "no speech stream that fits");
  if (offer.speech->secure != negotiation_->is_secure())
    return sip::refuse(488, "a call stays encrypted, or in clear");
  return media_->is_encrypted() ? take_key(offer) : sip::Decided<>();
}

void Call::on_offer(sip::Decided<bodies::Body> offer) {
  if (const auto fits = offer && offer->sdp ? check_offer(*offer->sdp) : sip::Decided<>(); !fits)
    offer = fail(fits);
  if (!offer) {
    leg_->refuse_offer(offer.error());
  } else {
    // Steps 1 and 2
    emergency_.on_request(*offer);
    // Steps 5 to 9
    const bool hold = negotiation_->held_by_us();
    leg_->accept_offer(offer->sdp ? negotiation_->answer(std::move(*offer->sdp), hold)
                                  : negotiation_->next_offer(hold));
    note_change();
  }
  offer_if_needed();
}

void Call::on_offer_withdrawn() {
  offering_ = false;
  emergency_.on_response({.status = 491});
  if (!emergency_wish_) emergency_wish_ = std::move(offered_wish_);
  offered_wish_.reset();
}

void Call::on_offer_result(Reply answer) {
  offering_ = false;
  offered_wish_.reset();
  emergency_.on_response(answer.outcome, answer.body.info);
  if (!answer.is_success()) {
    wants_hold_ = negotiation_->held_by_us();
    context_.tell(ChangeRefused{id_, std::move(answer.outcome)});
  } else if (!negotiation_->take_answer(std::move(answer.body.sdp))) {
    return finish(CallEnded{id_, CallEnded::By::loss});
  }
  note_change();
  offer_if_needed();
}

bodies::Sdp Call::describe() { return negotiation_->next_offer(negotiation_->held_by_us()); }

void Call::on_description(std::optional<bodies::Sdp> answer) {
  if (negotiation_->take_answer(std::move(answer))) note_change();
}

void Call::note_change() {
  if (auto* floor = media_->floor())
    floor->set_emergency(emergency_.states().call == EmergencyStates::Call::granted);
  const HoldChanged now{id_, negotiation_->held_by_us(), negotiation_->held_by_peer()};
  if (now.by_us == reported_hold_.by_us && now.by_peer == reported_hold_.by_peer) return;
  reported_hold_ = now;
  context_.tell(now);
}

}  // namespace mcptt::client
