// Changing and refreshing a session: RFC 3261 14, RFC 3311, RFC 4028.
#include <utility>

#include "stack/sip/session.hpp"

namespace mcptt::sip {
namespace {

constexpr unsigned most_collisions = 8;

// 14.1, in steps of 10 ms
Duration pause_after_collision(Random& random, bool owns_call_id) {
  return owns_call_id ? 2100ms + (random.next32() % 191) * 10ms : (random.next32() % 201) * 10ms;
}

}  // namespace

void Session::receive_offer(IncomingRequest request) {
  const Message& message = request.message();
  if (message.method == Method::update && message.body.empty()) {
    if (state_ == State::established) return send_success(request, {});
    request.respond(200, Draft().contact(contact_));
    return;
  }
  if (received_) return endpoint_.refuse(request, {.status = 500, .text = "an earlier offer is unanswered"});
  if (sent_ != Sent::nothing || (unacknowledged_ && unacknowledged_->has_offer)) {
    request.respond(491);
    return;
  }
  // The peer has evidently had our 2xx, though its ACK is lost or late (RFC 5407 3.1.4).
  if (const auto earlier = take_as_acknowledged(); earlier && earlier->initial) observer_->on_confirmed();
  if (message.body.empty() && observer_ != nullptr) return send_success(request, observer_->describe());

  received_.emplace(std::move(request));
  // What we were waiting to offer was written for the session as it stood before this change.
  if (std::exchange(offer_, nullptr) && observer_ != nullptr) observer_->on_offer_withdrawn();
  if (observer_ != nullptr) observer_->on_offer(received_->message());
}

void Session::accept_offer(Draft draft) {
  if (state_ != State::established || !received_) return;
  send_success(*received_, std::move(draft));
  forget_received();
  send_waiting_offer();
}

void Session::refuse_offer(const Refusal& refusal, Draft draft) {
  if (state_ != State::established || !received_) return;
  endpoint_.refuse(*received_, refusal, std::move(draft));
  forget_received();
  send_waiting_offer();
}

void Session::ring_for_offer() {
  if (state_ != State::established || !received_) return;
  send_provisional(180, {});
  received_->on_cancel([this] {
    const auto self = shared_from_this();
    refuse_offer({.status = 487});
    if (observer_ != nullptr) observer_->on_offer_cancelled();
  });
}

void Session::offer(Draft draft, bool may_ring) {
  offer_ = std::make_unique<Offer>(Offer{std::move(draft), may_ring});
  collisions_ = 0;
  send_waiting_offer();
}

bool Session::abandon_offer() {
  const auto abandoned = std::move(offer_);
  if (sent_ != Sent::offer) return false;
  sent_ = Sent::abandoned_offer;
  endpoint_.client_transactions().cancel(abandoned->branch);
  return true;
}

void Session::refresh() {
  if (!peer_takes_update_) return redescribe();
  if (state_ == State::established) send_refreshing(Method::update, {});
}

bool Session::check() {
  if (state_ != State::established || !peer_takes_update_ || sent_ != Sent::nothing) return false;
  send_refreshing(Method::update, {});
  return true;
}

void Session::redescribe() {
  refresh_due_ = true;
  send_waiting_offer();
}

void Session::send_waiting_offer() {
  const bool busy = received_ || unacknowledged_ || sent_ != Sent::nothing || offer_timer_.running();
  if (state_ != State::established || observer_ == nullptr || busy || !(offer_ || refresh_due_)) return;
  sent_ = offer_ ? Sent::offer : Sent::refresh;
  if (offer_) {
    offer_->branch = send_refreshing(Method::invite, offer_->draft);
  } else {
    refresh_due_ = false;
    send_refreshing(Method::invite, observer_->describe());
  }
}

std::string Session::send_refreshing(Method method, Draft draft) {
  endpoint_.add_capabilities(draft.contact(contact_));
  session_timer_.add_to_request(draft);
  // Holding the session lets it acknowledge a 2xx that comes after its BYE.
  const auto on_response = [self = shared_from_this(), method](const Message& response, const Flow&) {
    if (method != Method::invite) {
      if (!response.is_provisional()) self->on_refreshing_response(method, response);
    } else if (response.is_provisional()) {
      self->on_reinvite_progress(response);
    } else {
      const auto completed = self->with_early_answer(response);
      self->on_refreshing_response(method, completed ? *completed : response);
    }
  };
  return endpoint_.client_transactions().send(dialog_.request(method, std::move(draft)),
                                              endpoint_.destination(dialog_), on_response);
}

void Session::on_reinvite_progress(const Message& provisional) {
  if (ProvisionalReceiver::is_reliable(provisional) && !acknowledge_progress(provisional, dialog_)) return;
  if (sent_ != Sent::offer || !offer_->may_ring || provisional.status == 100 || observer_ == nullptr) return;
  endpoint_.client_transactions().let_ring(offer_->branch);
  observer_->on_offer_progress(provisional);
}

void Session::on_refreshing_response(Method method, const Message& response) {
  if (response.is_success()) dialog_.refresh_target(response);
  if (response.is_success() && method == Method::invite) {
    endpoint_.client_transactions().acknowledge(response, dialog_.ack(response),
                                                endpoint_.destination(dialog_));
  }
  if (state_ != State::established || observer_ == nullptr) return;
  if (response.status == 408 || response.status == 481) return lose(response.status);  // 12.2.1.2
  if (response.is_success()) session_timer_.on_success(response);
  if (method == Method::invite) return on_reinvite_result(response);

  observer_->on_update_result(response);
  if (response.status == 405 || response.status == 501) peer_takes_update_ = false;
  if (!peer_takes_update_ || (response.status == 422 && session_timer_.lengthen(response))) {
    refresh();
  } else if (!response.is_success()) {
    session_timer_.on_refresh_failed();
  }
}

void Session::on_reinvite_result(const Message& response) {
  const Sent sent = std::exchange(sent_, Sent::nothing);
  if (sent == Sent::nothing) return;
  if (sent != Sent::abandoned_offer && tries_again_after(response)) {
    refresh_due_ = refresh_due_ || sent == Sent::refresh;
    return send_waiting_offer();
  }
  collisions_ = 0;
  if (sent == Sent::offer) {
    offer_.reset();
    observer_->on_offer_result(response);
  } else if (sent == Sent::abandoned_offer) {
    observer_->on_abandoned_offer_result(response);
  } else if (!response.is_success()) {
    session_timer_.on_refresh_failed();
  } else if (!response.body.empty() || response.early_answer) {
    observer_->on_description(response);
  }
  send_waiting_offer();
}

bool Session::tries_again_after(const Message& response) {
  if (response.status == 422) return session_timer_.lengthen(response);
  if (response.status != 491 || ++collisions_ >= most_collisions) return false;
  offer_timer_.start(pause_after_collision(endpoint_.loop().random(), owns_call_id_),
                     [this] { send_waiting_offer(); });
  return true;
}

}  // namespace mcptt::sip
