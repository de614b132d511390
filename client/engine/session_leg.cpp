#include "client/engine/session_leg.hpp"

#include <utility>

#include "client/engine/negotiation.hpp"
#include "client/engine/pre_established_session.hpp"

namespace mcptt::client {

using media::DisconnectCause;
using media::ReasonCode;
using media::SessionControlMessage;
namespace {

ReasonCode reason_code_for(const sip::Refusal& refusal) {
  if (refusal.warning == sip::Warning::key_not_authentic) return ReasonCode::key_not_authentic;
  return refusal.status == 486 ? ReasonCode::busy : ReasonCode::not_accepted;
}

std::string_view release_reason_for(std::optional<DisconnectCause> cause) {
  if (cause == DisconnectCause::key_not_authentic) return bodies::key_not_authentic;
  return cause == DisconnectCause::time_limit ? "private-call-expiry" : "";
}

}  // namespace

SessionLeg::SessionLeg(Context& context, std::shared_ptr<PreEstablishedSession> session)
    : Leg(context, session->sockets()), session_(std::move(session)), stage_(Stage::referring) {
  session_->occupy(*this);
}

SessionLeg::SessionLeg(Context& context, std::shared_ptr<PreEstablishedSession> session, McpttId caller,
                       const SessionControlMessage* connect)
    : SessionLeg(context, std::move(session)) {
  stage_ = connect != nullptr ? Stage::announced : Stage::ringing;
  parties_.caller = std::move(caller);
  if (connect != nullptr) connect_ = *connect;
}

// TS 24.379 11.1.1.2.2.1
void SessionLeg::place(const sip::CallSetup& call) {
  sip::CallSetup referred = call;
  offer_ = *call.body.sdp;
  parties_.caller = context().settings().user;
  if (call.body.info->session_type == bodies::SessionType::private_call)
    parties_.callee = McpttId::parse(call.body.recipients.front()).value_or(McpttId());
  awaits_word_on_alert_ = call.body.info->alert == true;
  // Step 8c i: the session's description says all, unless the call is encrypted, asks for the floor or has
  // none.
  auto& sdp = referred.body.sdp;
  if (!sdp->speech->secure && sdp->control && !sdp->control->implicit_request) {
    sdp.reset();
  } else if (sdp->control) {
    sdp->control->granted = false;
  } else {
    sdp->control = {.address = session_->own_description().control->address, .no_floor_control = true};
  }
  session_->refers().call(*this, referred);
}

void SessionLeg::on_refer_result(const sip::Message& response) {
  if (stage_ == Stage::evicted) {
    // The session was free after all, so the call that took it here had already ended there.
    if (response.is_success()) {
      session_->refers().leave({});
      session_->refers().note_abandoned(parties_);
      session_->evict();
    }
    return user().on_session_unusable();
  }
  if (stage_ != Stage::referring) return;
  if (response.is_success()) {
    stage_ = Stage::referred;
    return user().on_progress(response.status);
  }
  vacate();
  const Reply refusal = Reply::of(response);
  const bool unknown = response.status == 481;
  const bool in_use = response.status == 486 && refusal.outcome.warning == sip::Warning::none;
  // From a node that is draining, or a core that cannot reach it. An INVITE may go to another.
  const bool unreachable = context().checks_dialogs() && (response.status == 500 || response.status == 503) &&
                           refusal.outcome.warning == sip::Warning::none;
  if (unknown) session_->close(SessionClosed::Why::lost);
  unknown || in_use || unreachable ? user().on_session_unusable() : user().on_refused(refusal);
}

bool SessionLeg::is_meant_by(const SessionControlMessage& message) const {
  if (!connect_.call.empty()) return message.call.empty() || message.call == connect_.call;
  // A call that rings is ended by CANCEL, and connected only after our answer.
  if (stage_ == Stage::ringing) return false;
  return message.type == SessionControlMessage::Type::disconnect ||
         message.inviting.value_or(parties_.caller) == parties_.caller;
}

bool SessionLeg::is_meant_by(const std::optional<bodies::McpttInfo>& info) const {
  if (!info || !info->calling_user_id || info->calling_user_id == context().settings().user) return true;
  const McpttId& peer = is_ours() ? parties_.callee : parties_.caller;
  return stage_ == Stage::connected && (info->calling_user_id == peer || !info->request_uri);
}

void SessionLeg::on_connect(const SessionControlMessage& connect) {
  if (connect_.call.empty()) connect_ = connect;
  session_->acknowledge(connect, ReasonCode::accepted);
  if (std::exchange(stage_, Stage::connected) == Stage::connected) return;
  parties_.callee = connect.invited.value_or(parties_.callee);
  Reply answer = answer_in(connect);
  const auto info = answer.body.info;
  user().on_answered(std::move(answer));
  if (stage_ == Stage::connected && info->emergency) tell_of_alert(info->alert);
}

// The 200 that an INVITE would have had.
Reply SessionLeg::answer_in(const SessionControlMessage& connect) {
  Reply answer{{.status = 200}, std::exchange(told_, std::nullopt).value_or(bodies::Body{})};
  if (awaits_word_on_alert_) answer.outcome.warning = sip::Warning::info_pending;
  if (connect.confirmed) answer.answer_state = *connect.confirmed ? "Confirmed" : "Unconfirmed";
  if (!answer.body.info) answer.body.info.emplace();
  if (connect.invited) answer.body.info->called_party_id = connect.invited;

  if (!answer.body.sdp) answer.body.sdp = session_->server_description();
  answer.body.sdp->speech->secure = offer_.speech->secure;  // which is the call's to say, not the session's
  auto& control = answer.body.sdp->control;
  if (connect.streams && connect.streams->control == 0) control.reset();
  if (control) {
    control->implicit_request = true;  // if we made one
    control->granted = false;          // the grant comes as a packet
  }
  return answer;
}

// Step 2a iii of the re-INVITE's handling, which may come before the Connect or after it.
void SessionLeg::tell_of_alert(const std::optional<bool>& alert) {
  if (std::exchange(awaits_word_on_alert_, false)) user().on_info({.alert = alert.value_or(true)});
}

void SessionLeg::take_offer(bodies::Body offer) {
  if (stage_ != Stage::connected) return take_early_offer(std::move(offer));
  if (offer.info && offer.info->emergency == true && awaits_word_on_alert_) {
    tell_of_alert(offer.info->alert);
    offer.info.reset();
  }
  user().on_offer(std::move(offer));
}

// Steps 4 to 6 of the same
void SessionLeg::take_early_offer(bodies::Body offer) {
  if (offer.sdp && !Negotiation::accepts(context(), offer.sdp))
    return refuse_offer({.status = 488, .text = "no speech stream that fits"});
  bodies::Sdp answer = offer_;
  if (offer.sdp && !offer.sdp->control) answer.control.reset();
  if (answer.control) answer.control->implicit_request = answer.control->granted = false;
  if (offer.sdp) answer.speech->direction = bodies::reversed(offer.sdp->speech->direction);
  accept_offer(std::move(answer));
  told_ = std::move(offer);
}

void SessionLeg::on_disconnect(const SessionControlMessage& disconnect) {
  const Stage stage = stage_;
  vacate();
  if (stage != Stage::referred) {
    return user().on_ended(CallEnded::By::remote, std::string(release_reason_for(disconnect.cause)));
  }
  Reply refusal{sip::read_warning_text(disconnect.warning)};
  if (disconnect.cause == DisconnectCause::busy) refusal.outcome.status = 486;
  if (disconnect.cause == DisconnectCause::key_not_authentic)
    refusal.outcome = sip::refusal(sip::Warning::key_not_authentic);
  refusal.unexplained = disconnect.warning.empty() && !disconnect.cause;
  user().on_refused(refusal);
}

// A REFER that crossed the other call is refused, and only then is it safe to call again.
void SessionLeg::on_evicted() {
  if (stage_ == Stage::referring && session_->refers().has_sent(*this)) {
    stage_ = Stage::evicted;
    return session_->vacate(connect_.call);
  }
  const bool unsent = stage_ == Stage::referring;
  if (stage_ == Stage::ringing) refuse_offer({.status = 487});
  vacate();
  unsent ? user().on_session_unusable() : user().on_ended(CallEnded::By::loss, {});
}

void SessionLeg::on_session_closed(sip::Session::Ending ending, const sip::Message& message, bool by_us) {
  const bool unanswered = stage_ == Stage::referring || stage_ == Stage::evicted;
  vacate();
  if (by_us) return user().on_ended(CallEnded::By::us, {});
  unanswered ? user().on_session_unusable() : Leg::on_ended(ending, message);
}

void SessionLeg::on_offer_cancelled() {
  vacate();
  user().on_ended(CallEnded::By::remote, {});
}

void SessionLeg::answer(const bodies::Body& answer) {
  if (std::exchange(stage_, Stage::connected) == Stage::ringing) return dialog().accept_offer(write(answer));
  session_->acknowledge(connect_, ReasonCode::accepted);
}

void SessionLeg::refuse(const sip::Refusal& refusal) {
  if (stage_ == Stage::ringing) {
    refuse_offer(refusal);
  } else {
    session_->acknowledge(connect_, reason_code_for(refusal));
  }
  vacate();
}

// TS 24.379 6.2.5.2
void SessionLeg::leave(std::string_view release_reason) {
  if (stage_ == Stage::ringing || stage_ == Stage::announced) return SessionLeg::refuse({.status = 480});
  const bool awaits_connect = stage_ != Stage::over && stage_ != Stage::evicted && connect_.call.empty();
  if (stage_ == Stage::referred || stage_ == Stage::connected)
    session_->refers().leave(connect_.call, release_reason);
  vacate();
  if (awaits_connect) session_->refers().note_abandoned(parties_);
}

void SessionLeg::vacate() {
  const Stage stage = std::exchange(stage_, Stage::over);
  if (stage == Stage::over) return;
  if (stage != Stage::evicted) session_->vacate(connect_.call);
  session_->refers().forget(*this, stage == Stage::referring);
}

sip::Session& SessionLeg::dialog() { return session_->dialog(); }

sip::Draft SessionLeg::write(const bodies::Body& body) { return session_->write(body); }

sip::Decided<bodies::Body> SessionLeg::read(const sip::Message& message) { return session_->read(message); }

}  // namespace mcptt::client
