#include "server/participating/session_caller.hpp"

#include "server/trace/tracer.hpp"
#include "stack/base/text.hpp"

namespace mcptt::server {

// The REFER is accepted once the call has gone as far as it can at once, so that a failure that is known by
// then, such as a forwarding, reaches the client with its status.
SessionCaller::SessionCaller(const Registry& registry, std::shared_ptr<CallSlots::Slot> slot,
                             const Binding& device, std::shared_ptr<PreEstablishedSession> session,
                             sip::IncomingRequest refer, bool to_alias)
    : SessionLeg(registry, std::move(slot), device, std::move(session)),
      refer_(std::move(refer)),
      accepting_(registry.clock()) {
  this->session().forget_last_call();
  if (registry.tracer.is_on()) trace_as(refer_->message().call_id);
  if (!to_alias) accepting_.start(0s, [this] { accept_refer(); });
}

void SessionCaller::join(const std::string& session_name, Leg::Observer& observer) {
  report_to(observer);
  set_call_name(session_name);
  note_known_by_sip(true);
}

void SessionCaller::accept_refer() {
  if (refer_) refer_->respond(200, accepting_refer(registry(), session()));
  refer_.reset();
}

void SessionCaller::answer(const McpttId& callee, const Content& answer) {
  accept_refer();
  note_answer(callee, answer);
  answer_ = std::make_unique<Content>(answer);
  if (answer.warning != sip::Warning::info_pending) tell_answer();
}

// What an on-demand caller hears by INFO, this one hears in its re-INVITE (11.1.1.2.2.1).
void SessionCaller::inform(const Content& content) {
  if (!answer_ || answer_->warning != sip::Warning::info_pending) return SessionLeg::inform(content);
  answer_->body.info->alert = content.body.info->alert;
  answer_->warning = sip::Warning::none;
  answer_->warning_text.clear();
  tell_answer();
}

// A Connect cannot tell of an emergency, a key, other terms of speech, or a dialog to replace.
void SessionCaller::tell_answer() {
  const auto& info = answer_->body.info;
  const bool says_more =
      (info && (info->emergency || info->replaces)) || !answer_->body.sdp->key_management.empty();
  if (!says_more && !session().media().differs(*answer_->body.sdp)) return connect_to_callee();

  Content offer{.body = answer_->body};
  if (auto& control = offer.body.sdp->control) {
    control->implicit_request = false;
    control->ssrc.reset();
  }
  if (info && info->emergency == true)
    offer.resource_priority = registry().directory.service_config().emergency_resource_priority.value_or("");
  offer_first(write(offer), false);
}

void SessionCaller::on_first_offer_result(const sip::Message& response) {
  if (!response.is_success() || !read_answer(response)) return report_end({.kind = LegEnd::Kind::lost});
  connect_to_callee();
}

void SessionCaller::connect_to_callee() {
  const auto answer = std::move(answer_);
  media::SessionControlMessage message{
      .warning = sip::write_warning_text(answer->warning, answer->warning_text), .invited = connected_to()};
  if (!answer->answer_state.empty())
    message.confirmed = !equals_ignoring_case(answer->answer_state, "Unconfirmed");
  connect(std::move(message), answer->body.sdp->control.has_value());
}

void SessionCaller::refuse(const sip::Refusal& refusal, const Content& content) {
  note_refusal(refusal, content);
  // To a REFER, a bare 481 or 486 would speak of the session itself.
  const bool would_mislead =
      refusal.warning == sip::Warning::none && (refusal.status == 481 || refusal.status == 486);
  if (refer_ && !would_mislead) {
    sip::Draft draft = write(content);
    if (refusal.status < 400) draft.contact({call_name(), sip::focus_tags});
    registry().endpoint.refuse(*refer_, refusal, std::move(draft));
    refer_.reset();
    note_known_by_sip(false);
  }
  accept_refer();
  const bool busy = refusal.status == 486 || refusal.status == 600;
  // After a Disconnect that gives no reason, a client waits to be forwarded.
  const bool unknown = refusal.status == 404 && refusal.text.empty();
  vacate({.warning = sip::write_warning_text(refusal.warning, unknown ? "no such user" : refusal.text),
          .cause = busy ? std::optional(media::DisconnectCause::busy) : std::nullopt});
}

}  // namespace mcptt::server
