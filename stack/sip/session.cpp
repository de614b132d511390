#include "stack/sip/session.hpp"

#include <utility>

#include "stack/sip/content.hpp"
#include "stack/sip/timers.hpp"

namespace mcptt::sip {

Session::Handle::~Handle() {
  if (session_) session_->end();
}

Session::Session(Endpoint& endpoint, std::string local_tag, LocalContact contact, Observer& observer)
    : endpoint_(endpoint),
      observer_(&observer),
      local_tag_(std::move(local_tag)),
      contact_(std::move(contact)),
      session_timer_(endpoint.loop().clock(), endpoint.settings().session_timer, *this),
      repeat_timer_(endpoint.loop().clock()),
      offer_timer_(endpoint.loop().clock()) {}

Session::Handle Session::invite(Endpoint& endpoint, Request request, Destination destination,
                                LocalContact contact, Observer& observer) {
  const std::string tag(tag_of(request.from));
  auto session = std::make_shared<Session>(endpoint, tag, std::move(contact), observer);
  session->owns_call_id_ = true;
  session->inviting_ = std::make_unique<Inviting>(Inviting{std::move(request), std::move(destination)});
  session->send_invite();
  endpoint.add_usage(tag, session);
  return Handle(std::move(session));
}

Session::Handle Session::invited(Endpoint& endpoint, IncomingRequest request, LocalContact contact,
                                 Observer& observer) {
  auto session = std::make_shared<Session>(endpoint, request.local_tag(), std::move(contact), observer);
  session->state_ = State::invited;
  session->dialog_ = Dialog::as_server(request.message(), request.local_tag(), request.flow());
  session->note_capabilities(request.message());
  request.on_cancel([raw = session.get()] { raw->finish(Ending::cancelled, Message::local_failure(487)); });
  session->received_.emplace(std::move(request));
  endpoint.add_usage(session->local_tag_, session);
  return Handle(std::move(session));
}

Replaces Session::early_name() const {
  return inviting_ ? Replaces{inviting_->request.call_id, local_tag_, {}} : dialog_.name();
}

void Session::send_invite() {
  Request request = inviting_->request;
  request.draft.contact(contact_);
  endpoint_.add_capabilities(request.draft);
  session_timer_.add_to_request(request.draft);
  // The transaction waits 32 s for forks. It finds the session by its tag, so as not to keep it that long.
  auto on_response = [&endpoint = endpoint_, tag = local_tag_, pracks = 0U](const Message& response,
                                                                            const Flow& flow) mutable {
    if (ProvisionalReceiver::is_reliable(response)) ++pracks;  // at most
    const auto session = std::static_pointer_cast<Session>(endpoint.usage(tag));
    if (session && session->state_ == State::inviting) return session->on_invite_response(response, flow);
    if (!response.is_success()) return;
    // The core forked the INVITE, and another of the user's devices answered first (TS 24.379 11.1.1.4.2).
    endpoint.dismiss(
        response, flow,
        with_content({.info = bodies::McpttInfo{.release_reason = std::string(bodies::not_selected)}}),
        pracks);
  };
  inviting_->branch = endpoint_.client_transactions().send(std::move(request), inviting_->destination,
                                                           std::move(on_response));
}

void Session::on_invite_response(const Message& response, const Flow& flow) {
  if (response.is_provisional()) return on_invite_progress(response, flow);
  const auto completed = with_early_answer(response);
  if (observer_ == nullptr) {
    // It crossed our CANCEL.
    if (response.is_success()) endpoint_.dismiss(response, flow, farewell(), inviting_->pracks);
    close();
  } else if (response.status == 422 && session_timer_.lengthen(response)) {
    inviting_->request.cseq += 1 + std::exchange(inviting_->pracks, 0);
    send_invite();
  } else if (!response.is_success()) {
    finish(Ending::refused, response);
  } else {
    state_ = State::established;
    dialog_ = Dialog::as_client(response, inviting_->request.uri, flow);
    dialog_.skip_sequence_numbers(inviting_->pracks);
    inviting_.reset();
    note_capabilities(response);
    session_timer_.on_success(response);
    endpoint_.client_transactions().acknowledge(response, dialog_.ack(response),
                                                endpoint_.destination(dialog_));
    observer_->on_answered(completed ? *completed : response);
  }
}

void Session::answer(Draft draft) {
  if (state_ != State::invited) return;
  endpoint_.add_capabilities(draft);
  send_success(*received_, std::move(draft));
  forget_received();
  state_ = State::established;
}

void Session::refuse(const Refusal& refusal, Draft draft) {
  if (state_ != State::invited) return;
  if (refusal.status < 400) draft.contact(contact_);
  endpoint_.refuse(*received_, refusal, std::move(draft));
  close();
}

void Session::send_success(IncomingRequest& request, Draft draft) {
  const Message& message = request.message();
  dialog_.refresh_target(message);
  session_timer_.add_to_response(draft, message);
  const ReturnPath path = request.return_path();
  std::string text = request.respond(200, draft.contact(contact_));
  if (message.method != Method::invite) return;
  unacknowledged_ = std::make_unique<Unacknowledged>(
      Unacknowledged{std::move(text), path, message.cseq, state_ == State::invited, message.body.empty()});
  repeat_success(t1, transaction_timeout);
}

void Session::repeat_success(Duration interval, Duration left) {
  if (interval >= left) return repeat_timer_.start(left, [this] { lose(); });
  repeat_timer_.start(interval, [this, interval, left] {
    unacknowledged_->path.send(endpoint_.transport(), unacknowledged_->response);
    repeat_success(doubled_up_to_t2(interval), left - interval);
  });
}

void Session::receive_ack(const Message& ack) {
  if (!unacknowledged_ || !dialog_.matches(ack) || ack.cseq != unacknowledged_->cseq) return;
  const auto acknowledged = take_as_acknowledged();
  if (observer_ == nullptr) return hang_up();  // 15: our BYE had to wait for this
  if (acknowledged->initial) {
    observer_->on_confirmed();
  } else if (acknowledged->has_offer && !ack.body.empty()) {
    observer_->on_description(ack);
  }
  send_waiting_offer();
}

std::unique_ptr<Session::Unacknowledged> Session::take_as_acknowledged() {
  repeat_timer_.stop();
  auto acknowledged = std::move(unacknowledged_);
  if (acknowledged) {
    for (auto& info : acknowledged->infos) send_info(std::move(info));
  }
  return acknowledged;
}

void Session::receive(IncomingRequest request) {
  if (state_ == State::inviting) {
    return endpoint_.refuse(request, {.status = 500, .text = "the session is still being set up"});
  }
  if (!endpoint_.admit(dialog_, request)) return;
  const Method method = request.message().method;
  if (method == Method::bye) {
    receive_bye(request);
  } else if (method == Method::prack) {
    receive_prack(request);
  } else if (observer_ == nullptr) {
    request.respond(481);
  } else if (method == Method::invite || method == Method::update) {
    receive_offer(std::move(request));
  } else if (method == Method::info) {
    observer_->on_info(request);
  } else {
    endpoint_.refuse(request, {.status = 403, .text = "not allowed inside a call"});
  }
}

void Session::receive_bye(IncomingRequest& request) {
  request.respond(200);
  finish(state_ == State::invited ? Ending::cancelled : Ending::bye, request.message());
}

void Session::send_info(Draft draft) {
  if (state_ != State::established || observer_ == nullptr) return;
  if (unacknowledged_) return unacknowledged_->infos.push_back(std::move(draft));
  endpoint_.client_transactions().send(dialog_.request(Method::info, std::move(draft)),
                                       endpoint_.destination(dialog_));
}

void Session::note_capabilities(const Message& message) {
  peer_takes_update_ = message.lists("Allow", "UPDATE");
}

void Session::end(Draft farewell) {
  if (std::exchange(observer_, nullptr) == nullptr) return;
  farewell_ = std::make_unique<Draft>(std::move(farewell));
  if (state_ == State::inviting) {
    endpoint_.client_transactions().cancel(inviting_->branch);
    // A farewell must arrive even if the CANCEL does not stop the ringing (TS 24.379 11.1.1.4.2).
    if (inviting_->early && has_farewell()) repeat_timer_.start(t4, [this] { end_early_dialog(); });
  } else if (state_ == State::invited) {
    refuse({.status = 480});
  } else if (!unacknowledged_ || !unacknowledged_->initial) {
    hang_up();
  }
}

void Session::end_early_dialog() {
  endpoint_.client_transactions().send(inviting_->early->request(Method::bye, farewell()),
                                       endpoint_.destination(*inviting_->early));
}

void Session::lose(int status) {
  const auto self = shared_from_this();
  Observer* observer = observer_;
  hang_up();
  if (observer != nullptr) observer->on_ended(Ending::lost, Message::local_failure(status));
}

void Session::hang_up() {
  endpoint_.client_transactions().send(dialog_.request(Method::bye, farewell()),
                                       endpoint_.destination(dialog_));
  close();
}

void Session::finish(Ending ending, const Message& message) {
  const auto self = shared_from_this();
  Observer* observer = observer_;
  close();
  if (observer != nullptr) observer->on_ended(ending, message);
}

// Whoever calls this holds the session, since the endpoint no longer does.
void Session::close() {
  state_ = State::ended;
  observer_ = nullptr;
  if (received_) received_->respond(487);  // 9.2, 15.1.2
  forget_received();
  inviting_.reset();
  unacknowledged_.reset();
  session_timer_.stop();
  repeat_timer_.stop();
  offer_timer_.stop();
  endpoint_.remove_usage(local_tag_);
}

}  // namespace mcptt::sip
