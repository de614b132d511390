// Re-INVITEs: those that we send, and those that we receive (TS 24.379 11.1.1.2.1.3).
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

void Call::offer_if_needed() {
  if (offering_ || wants_hold_ == negotiation_.held_by_us()) return;
  offering_ = true;
  session_->offer(sip::with_content({.sdp = negotiation_.next_offer(wants_hold_)}));
}

void Call::on_offer(const sip::Message& request) {
  auto body = sip::read_content(request);
  if (body && body->sdp && !Negotiation::accepts(context_, body->sdp))
    body = sip::refuse(488, "no speech stream that fits");
  if (!body) {
    session_->refuse_offer(body.error());
  } else {
    // Steps 5, 6, 8 and 9
    const bool hold = negotiation_.held_by_us();
    auto sdp = body->sdp ? negotiation_.answer(std::move(*body->sdp), hold) : negotiation_.next_offer(hold);
    session_->accept_offer(sip::with_content({.sdp = std::move(sdp)}));
    report_hold();
  }
  offer_if_needed();
}

void Call::on_offer_withdrawn() { offering_ = false; }

void Call::on_offer_result(const sip::Message& response) {
  offering_ = false;
  if (!response.is_success()) {
    wants_hold_ = negotiation_.held_by_us();
    return context_.tell(ChangeRefused{id_, sip::read_refusal(response)});
  }
  if (!take_answer(response)) return finish(CallEnded{id_, CallEnded::By::loss});
  report_hold();
  offer_if_needed();
}

sip::Draft Call::describe() {
  return sip::with_content({.sdp = negotiation_.next_offer(negotiation_.held_by_us())});
}

void Call::on_description(const sip::Message& message) {
  if (take_answer(message)) report_hold();
}

bool Call::take_answer(const sip::Message& message) {
  auto body = sip::read_content(message);
  return body && negotiation_.take_answer(std::move(body->sdp));
}

void Call::report_hold() {
  const HoldChanged now{id_, negotiation_.held_by_us(), negotiation_.held_by_peer()};
  if (now.by_us == reported_hold_.by_us && now.by_peer == reported_hold_.by_peer) return;
  reported_hold_ = now;
  context_.tell(now);
}

}  // namespace mcptt::client
