#include "server/participating/session_callee.hpp"

#include "server/trace/tracer.hpp"
#include "stack/protection/key_management.hpp"

namespace mcptt::server {

SessionCallee::SessionCallee(const Registry& registry, Forwarding& forwarding, DeviceToRing callee,
                             std::shared_ptr<PreEstablishedSession> session, bool may_be_busy)
    : SessionLeg(registry, std::move(callee.slot), *callee.device.binding, std::move(session)),
      forwarding_(forwarding),
      setting_(callee.setting),
      may_be_busy_(may_be_busy),
      answering_(registry.clock()) {}

void SessionCallee::invite(const Invitation& invitation, Leg::Observer& observer) {
  report_to(observer);
  set_call_name(invitation.session);
  begin_ringing(forwarding_, invitation.call);
  const bodies::Sdp& sdp = *invitation.content.body.sdp;
  floor_control_ = sdp.control.has_value();
  secure_ = sdp.speech->secure;
  hides_caller_ = invitation.hides_caller();

  invitation_ = std::make_unique<Invitation>(invitation);
  if (!session().is_releasing()) return on_session_released();
  // Long enough for an Acknowledgement, but the call is not to wait for T56.
  constexpr Duration longest_wait = 500ms;
  answering_.start(longest_wait, [this] {
    if (!call_on_demand()) report_device_lost();
  });
}

void SessionCallee::on_session_released() {
  answering_.stop();
  if (registry().tracer.is_on()) trace_as(invitation_->reference);
  const auto asked = invitation_->call.commencement.requested;
  // A Connect says that a call is encrypted only by carrying its key.
  auto key = protection::mikey_in(invitation_->content.body.sdp->key_management);
  if (setting_ == AnswerMode::automatic && asked != AnswerMode::manual && (key || !secure_)) {
    connect_to_caller(std::move(key).value_or(""));
    if (!needs_confirmation()) answering_.start(0s, [this] { answer_for_client("Unconfirmed"); });
    return;
  }
  Content offer = invitation_->content;
  session().media().narrow(*offer.body.sdp);
  sip::Draft draft = write(offer);
  // A Connect would force the answer on a device that is set to manual. It is for the device to yield or not.
  if (asked == AnswerMode::automatic) sip::add_commencement(draft, {.requested = asked});
  offer_first(std::move(draft), true);
}

// Where something hangs on whether the client really takes the call, the answer waits for its word.
bool SessionCallee::needs_confirmation() {
  return registry().settings.sessions.confirm_answers || may_be_busy_ || session().is_in_doubt() ||
         invitation_->call.redirected() || invitation_->content.body.info->remotely_initiated == true ||
         ringing()->is_forwarded_if_unanswered();
}

void SessionCallee::on_progress(const sip::Message& provisional) {
  invitation_.reset();
  SessionLeg::on_progress(provisional);
}

// A client that has let go of the session, or cannot take the call in it, may still take it on demand.
void SessionCallee::on_ended(sip::Session::Ending ending, const sip::Message& message) {
  const bool sessions_fault =
      ending == sip::Session::Ending::bye || message.status == 481 || message.status == 488;
  const bool tries_again =
      invitation_ && sessions_fault && sip::read_refusal(message).warning == sip::Warning::none;
  if (!tries_again || !call_on_demand()) SessionLeg::on_ended(ending, message);
}

// When true, this leg is gone.
bool SessionCallee::call_on_demand() {
  auto device = only_device(registry(), user(), client());
  if (device.empty()) return false;
  report_detour(std::make_unique<OnDemandCallee>(registry(), forwarding_,
                                                 DeviceToRing{std::move(device.front()), slot(), setting_}),
                std::move(*invitation_));
  return true;
}

void SessionCallee::connect_to_caller(std::string key_message) {
  // A key names its sender anyway, and the client needs the name to check it.
  static const McpttId anonymous = *McpttId::parse("sip:anonymous@anonymous.invalid");
  const bool hidden = hides_caller_ && !secure_;
  connect({.inviting = hidden ? anonymous : ringing()->call().caller, .key_message = std::move(key_message)},
          floor_control_);
}

void SessionCallee::answer_for_client(std::string answer_state) {
  if (ringing() == nullptr) return;
  invitation_.reset();
  bodies::Sdp sdp = bodies::as_a_call_sees(session().media().client());
  sdp.speech->secure = secure_;
  report_answer(Content{.body = {.sdp = std::move(sdp)}, .answer_state = std::move(answer_state)});
}

void SessionCallee::on_first_offer_result(const sip::Message& response) {
  if (!response.is_success()) return on_ended(sip::Session::Ending::refused, response);
  invitation_.reset();
  note_known_by_sip(true);
  auto answer = read_answer(response);
  floor_control_ = floor_control_ && answer && answer->body.sdp && answer->body.sdp->control;
  connect_to_caller({});
  report_answer(std::move(answer));
}

}  // namespace mcptt::server
