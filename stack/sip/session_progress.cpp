// Provisional responses, sent and received: RFC 3261 13.2.2.1 and 13.3.1.1, and RFC 3262.
#include <utility>

#include "stack/sip/session.hpp"
#include "stack/sip/timers.hpp"

namespace mcptt::sip {

void Session::progress(int status, Draft draft) {
  if (state_ == State::invited) send_provisional(status, std::move(draft));
}

void Session::send_provisional(int status, Draft draft) {
  draft.contact(contact_);
  if (status == 100 || !received_->message().lists("Require", "100rel")) {
    received_->respond(status, draft);
    return;
  }
  if (!sent_progress_ || sent_progress_->has_stopped()) {
    sent_progress_ = std::make_unique<ProvisionalSender>(endpoint_.loop(), endpoint_.transport(), *received_,
                                                         [this] { give_up_on_prack(); });
  }
  sent_progress_->send(status, std::move(draft));
}

void Session::forget_received() {
  if (sent_progress_) sent_progress_->stop();
  received_.reset();
}

void Session::give_up_on_prack() {
  const auto self = shared_from_this();
  const Refusal refusal{.status = 500, .text = "no PRACK came"};
  if (state_ == State::invited) {
    endpoint_.refuse(*received_, refusal);
    return finish(Ending::lost, Message::local_failure(408));
  }
  refuse_offer(refusal);
  if (observer_ != nullptr) observer_->on_offer_cancelled();
}

void Session::receive_prack(IncomingRequest& request) {
  if (sent_progress_) return sent_progress_->receive(request);
  request.respond(481);
}

void Session::on_invite_progress(const Message& provisional, const Flow& flow) {
  if (provisional.status == 100) return;
  if (!provisional.to.tag().empty()) {
    Dialog early = Dialog::as_client(provisional, inviting_->request.uri, flow);
    early.skip_sequence_numbers(inviting_->pracks);
    if (ProvisionalReceiver::is_reliable(provisional)) {
      if (!acknowledge_progress(provisional, early)) return;
      ++inviting_->pracks;
    }
    // It rings only after end(), so the wait for the 487 begins now.
    if (!inviting_->early && has_farewell()) repeat_timer_.start(t4, [this] { end_early_dialog(); });
    inviting_->early = std::move(early);
  }
  if (observer_ != nullptr) observer_->on_progress(provisional);
}

// False when the response is to be dropped.
bool Session::acknowledge_progress(const Message& provisional, Dialog& dialog) {
  if (!received_progress_) received_progress_ = std::make_unique<ProvisionalReceiver>();
  auto prack = received_progress_->take(provisional);
  if (!prack) return false;
  endpoint_.client_transactions().send(dialog.request(Method::prack, std::move(*prack)),
                                       endpoint_.destination(dialog));
  return true;
}

// For each final response to an INVITE, since the next INVITE's numbers start afresh.
std::optional<Message> Session::with_early_answer(const Message& response) {
  const auto progress = std::move(received_progress_);
  return progress ? progress->with_early_answer(response) : std::nullopt;
}

}  // namespace mcptt::sip
