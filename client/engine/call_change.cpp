// Re-INVITEs: those that we send, for hold and for emergencies, and those that we receive
// (TS 24.379 11.1.1.2.1.3).
#include <utility>

#include "client/engine/call.hpp"
#include "stack/sip/content.hpp"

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
  if (offering_ || (wants_hold_ == negotiation_.held_by_us() && !emergency_wish_)) return;
  offering_ = true;
  offered_wish_ = std::exchange(emergency_wish_, std::nullopt);
  bodies::Body body{.sdp = negotiation_.next_offer(wants_hold_)};
  sip::Draft draft;
  emergency_.add_to_request(offered_wish_, body, draft);
  session_->offer(sip::with_content(body, std::move(draft)));
}

void Call::on_offer(const sip::Message& request) {
  auto body = sip::read_content(request);
  if (body && body->sdp && !Negotiation::accepts(context_, body->sdp))
    body = sip::refuse(488, "no speech stream that fits");
  if (!body) {
    session_->refuse_offer(body.error());
  } else {
    // Steps 1 and 2
    emergency_.on_request(*body);
    // Steps 5, 6, 8 and 9
    const bool hold = negotiation_.held_by_us();
    auto sdp = body->sdp ? negotiation_.answer(std::move(*body->sdp), hold) : negotiation_.next_offer(hold);
    session_->accept_offer(sip::with_content({.sdp = std::move(sdp)}));
    note_change();
  }
  offer_if_needed();
}

void Call::on_offer_withdrawn() {
  offering_ = false;
  emergency_.on_response(sip::Message::local_failure(491), std::nullopt);
  if (!emergency_wish_) emergency_wish_ = std::move(offered_wish_);
  offered_wish_.reset();
}

void Call::on_offer_result(const sip::Message& response) {
  auto body = sip::read_content(response).value_or(bodies::Body{});
  offering_ = false;
  offered_wish_.reset();
  emergency_.on_response(response, body.info);
  if (!response.is_success()) {
    wants_hold_ = negotiation_.held_by_us();
    context_.tell(ChangeRefused{id_, sip::read_refusal(response)});
  } else if (!negotiation_.take_answer(std::move(body.sdp))) {
    return finish(CallEnded{id_, CallEnded::By::loss});
  }
  note_change();
  offer_if_needed();
}

sip::Draft Call::describe() {
  return sip::with_content({.sdp = negotiation_.next_offer(negotiation_.held_by_us())});
}

void Call::on_description(const sip::Message& message) {
  if (negotiation_.take_answer(sip::read_content(message).value_or(bodies::Body{}).sdp)) note_change();
}

void Call::on_info(sip::IncomingRequest& request) {
  const auto body = sip::read_content(request.message());
  if (!body) return context_.endpoint().refuse(request, body.error());
  request.respond(200);
  if (body->info) emergency_.on_info(*body->info);
}

void Call::note_change() {
  if (auto* floor = media_->floor())
    floor->set_emergency(emergency_.states().call == EmergencyStates::Call::granted);
  const HoldChanged now{id_, negotiation_.held_by_us(), negotiation_.held_by_peer()};
  if (now.by_us == reported_hold_.by_us && now.by_peer == reported_hold_.by_peer) return;
  reported_hold_ = now;
  context_.tell(now);
}

}  // namespace mcptt::client
