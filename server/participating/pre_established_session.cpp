#include "server/participating/pre_established_session.hpp"

#include <utility>

#include "server/participating/pre_established_sessions.hpp"
#include "server/participating/session_leg.hpp"
#include "stack/sip/content.hpp"
#include "stack/sip/timers.hpp"

namespace mcptt::server {

PreEstablishedSession::PreEstablishedSession(const Registry& registry, PreEstablishedSessions& table,
                                             const Binding& device, StandingPorts ports)
    : registry_(registry),
      table_(table),
      user_(device.user),
      client_(device.client),
      authorised_at_(device.authorised_at),
      watch_(registry.clock(), device),
      media_(registry, user_, watch_, std::move(ports), registry.keys.control_of(device)) {}

void PreEstablishedSession::open(sip::IncomingRequest invite, bodies::Sdp offer, sip::Draft answer) {
  name_ = invite.local_tag();
  dialog_ = sip::Session::invited(registry_.endpoint, std::move(invite), {name_, sip::focus_tags}, *this);
  dialog_->answer(sip::with_content({.sdp = media_.answer(std::move(offer))}, std::move(answer)));
}

// 8.4
void PreEstablishedSession::end(std::string_view cause) {
  dialog_->end();
  close(cause, sip::Session::Ending::lost, sip::Message::local_failure(408));
}

void PreEstablishedSession::on_ended(sip::Session::Ending ending, const sip::Message& message) {
  close(ending == sip::Session::Ending::bye ? "client" : "lost", ending, message);
}

void PreEstablishedSession::close(std::string_view cause, sip::Session::Ending ending,
                                  const sip::Message& message) {
  if (std::exchange(state_, State::ended) == State::ended) return;
  const auto self = shared_from_this();
  announcement_.reset();
  table_.remove(*this, cause);
  if (leg_ != nullptr) leg_->on_ended(ending, message);
}

void PreEstablishedSession::check_device() {
  const Binding* device = registry_.bindings.find(user_, client_);
  if (device == nullptr && !is_taken()) return end("logged_off");
  if (device != nullptr && registry_.keys.control_of(*device) != media_.cipher()) return end("lost");
  watch_.check(registry_, device, *dialog_, [this] { end("lost"); });
  // A client that authorises anew may have restarted, and calls must not go to a session that it has lost.
  if (device != nullptr && std::exchange(authorised_at_, device->authorised_at) != device->authorised_at)
    dialog_->refresh();
}

void PreEstablishedSession::occupy(SessionLeg& leg) {
  state_ = State::in_use;
  leg_ = &leg;
}

// The terms are restored only now, or the client would take that for the end of a hold.
void PreEstablishedSession::forget_last_call() {
  release_ = Release::done;
  announcement_.reset();
  if_it_answers_.reset();
  if (std::exchange(restore_due_, false)) dialog_->redescribe();
}

void PreEstablishedSession::connect(media::SessionControlMessage connect) {
  announce(std::move(connect), [this](std::optional<media::ReasonCode> reason) {
    announcement_.reset();
    if (!reason) dialog_->refresh();
    leg_->on_acknowledged(reason);
  });
}

void PreEstablishedSession::vacate(Farewell farewell, media::SessionControlMessage disconnect) {
  leg_ = nullptr;
  if (state_ != State::ended) state_ = State::free;
  if (is_releasing()) return;  // that call never began
  announcement_.reset();
  restore_due_ = media_.end_call();
  late_until_ = registry_.clock().now() + sip::transaction_timeout;
  if (state_ == State::ended) return;

  const bool may_answer = dialog_->abandon_offer();
  dialog_->refuse_offer({.status = 487});
  if (farewell == Farewell::now) return this->disconnect(std::move(disconnect));
  if (farewell == Farewell::never || !may_answer) return on_released(release_);
  release_ = Release::cancelling;
  if_it_answers_ = std::make_unique<media::SessionControlMessage>(std::move(disconnect));
}

void PreEstablishedSession::on_abandoned_offer_result(const sip::Message& response) {
  const auto message = std::move(if_it_answers_);
  if (message) response.is_success() ? disconnect(std::move(*message)) : on_released(Release::done);
}

void PreEstablishedSession::take_back() {
  if (state_ != State::lent) return;
  state_ = State::free;
  end_if_logged_off();
}

void PreEstablishedSession::announce(media::SessionControlMessage message, const Announcement::Done& done) {
  const auto& control = media_.client().control;
  message.ssrc = control && control->floor_ssrc ? *control->floor_ssrc : media_.floor_ssrc();
  announcement_ = std::make_unique<Announcement>(registry_.clock(), media_.ports(),
                                                 registry_.directory.service_config().session_control,
                                                 std::move(message), done);
}

void PreEstablishedSession::disconnect(media::SessionControlMessage message) {
  release_ = Release::disconnecting;
  announce(std::move(message), [this](std::optional<media::ReasonCode> reason) {
    on_released(reason ? Release::done : Release::unacknowledged);
  });
}

void PreEstablishedSession::on_released(Release how) {
  forget_last_call();
  release_ = how;
  leg_ != nullptr ? leg_->on_session_released() : end_if_logged_off();
}

// A call outlasts its user's binding, but the session does not.
void PreEstablishedSession::end_if_logged_off() {
  if (!is_taken() && registry_.bindings.find(user_, client_) == nullptr) end("logged_off");
}

bool PreEstablishedSession::is_in_answered_call() const {
  return leg_ != nullptr && !leg_->connected_to().empty();
}

// 8.3.2
void PreEstablishedSession::on_offer(const sip::Message& request) {
  if (leg_ != nullptr) return leg_->on_offer(request);
  // It may have been meant for the call that has just ended, and must not change the session for the next.
  if (is_releasing()) return dialog_->refuse_offer({.status = 491});
  auto body = sip::read_content(request);
  if (!body) return dialog_->refuse_offer(body.error());
  if (body->sdp && !media_.can_reach(*body->sdp))
    return dialog_->refuse_offer({.status = 488, .text = "no AMR-WB speech stream is offered"});
  // A hold that was lost at first can come after its call has ended, and would leave the session unusable.
  if (body->sdp && body->sdp->speech->direction != bodies::Direction::sendrecv &&
      registry_.clock().now() < late_until_)
    return dialog_->refuse_offer({.status = 488, .text = "no call is in the session"});
  bodies::Body answer;
  if (body->sdp) {
    answer.sdp = media_.answer(std::move(*body->sdp));
  } else if (request.method == sip::Method::invite) {
    answer.sdp = media_.offer();
  }
  dialog_->accept_offer(sip::with_content(answer));
}

// Only a call makes offers, and they are abandoned when it ends.
void PreEstablishedSession::on_offer_progress(const sip::Message& provisional) {
  leg_->on_progress(provisional);
}

void PreEstablishedSession::on_offer_result(const sip::Message& response) { leg_->on_offer_result(response); }

void PreEstablishedSession::on_offer_withdrawn() { leg_->on_offer_withdrawn(); }

sip::Draft PreEstablishedSession::describe() {
  return is_in_answered_call() ? leg_->describe() : sip::with_content({.sdp = media_.offer()});
}

void PreEstablishedSession::on_description(const sip::Message& message) {
  if (is_in_answered_call()) return leg_->on_description(message);
  if (const auto body = sip::read_content(message); body && body->sdp) media_.move_to(*body->sdp, false);
}

}  // namespace mcptt::server
