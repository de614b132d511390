#include "server/participating/client_leg.hpp"

#include "server/participating/screening.hpp"
#include "stack/bodies/standing_offers.hpp"
#include "stack/sip/content.hpp"

namespace mcptt::server {

ClientLeg::ClientLeg(const Registry& registry, std::shared_ptr<CallSlots::Slot> slot, const Binding& device)
    : registry_(registry),
      slot_(std::move(slot)),
      client_(device.client),
      cipher_(registry.keys.control_of(device)),
      expelling_(registry.clock()) {
  slot_->add(*this);
}

void ClientLeg::expel() {
  expelling_.start(0s, [this] { report_end({.kind = LegEnd::Kind::expelled}); });
}

void ClientLeg::begin_ringing(Forwarding& forwarding, const policy::CallRequest& call) {
  ringing_ = std::make_unique<Ringing>(registry_, forwarding, user(), call,
                                       [this](sip::Refusal refusal) { report_refusal(std::move(refusal)); });
}

void ClientLeg::report_answer(sip::Decided<Content> answer) {
  connected_to_ = ringing_->call().caller;
  ringing_.reset();
  observer_->on_answer(*this, std::move(answer));
}

void ClientLeg::report_device_lost() {
  auto forwarded = ringing_ ? ringing_->forward_unanswered() : std::nullopt;
  forwarded ? report_refusal(std::move(*forwarded)) : report_end({.kind = LegEnd::Kind::lost});
}

void ClientLeg::offer(const Content& offer) { dialog().offer(write(offer)); }

void ClientLeg::accept_offer(const Content& answer) {
  if (const auto offered = std::move(offered_)) on_agreed(*offered, true);
  Content sent = answer;
  if (!answer_has_sdp_) sent.body.sdp.reset();
  dialog().accept_offer(write(sent));
}

void ClientLeg::refuse_offer(const sip::Refusal& refusal, const Content& content) {
  dialog().refuse_offer(refusal, write(content));
}

void ClientLeg::inform(const Content& content) {
  dialog().send_info(
      write(content).add("Info-Package", sip::info_package).add("Content-Disposition", "Info-Package"));
}

sip::Draft ClientLeg::write(const Content& content) {
  sip::Draft draft = asserting_our_identity(registry_);
  if (!content.resource_priority.empty()) draft.add("Resource-Priority", content.resource_priority);
  if (!content.answer_state.empty()) draft.add("P-Answer-State", content.answer_state);
  sip::add_warning(draft, registry_.settings.domain, content.warning, content.warning_text);
  return sip::with_content(content.body, std::move(draft));
}

sip::Decided<Content> ClientLeg::read(const sip::Message& message) const {
  auto body = sip::read_content(message);
  if (!body) return fail(body);
  return screen(registry_, user(), message, std::move(*body));
}

sip::Decided<Content> ClientLeg::read_answer(const sip::Message& message) {
  auto content = read(message);
  if (content && content->body.sdp) {
    auto& sdp = *content->body.sdp;
    on_agreed(sdp, false);
    sdp = bodies::as_a_call_sees(std::move(sdp));
  }
  return content;
}

void ClientLeg::on_progress(const sip::Message& provisional) {
  if (ringing_) ringing_->note_alerting();
  observer_->on_progress(*this, provisional.status, read(provisional).value_or(Content{}));
}

void ClientLeg::on_answered(const sip::Message& response) { report_answer(read_answer(response)); }

void ClientLeg::on_offer(const sip::Message& request) {
  auto content = read(request);
  if (!content) return dialog().refuse_offer(content.error());
  auto& sdp = content->body.sdp;
  answer_has_sdp_ = sdp || request.method == sip::Method::invite;
  offered_ = sdp ? std::make_unique<bodies::Sdp>(*sdp) : nullptr;
  if (sdp) sdp = bodies::as_a_call_sees(std::move(*sdp));
  observer_->on_offer(*this, std::move(*content));
}

void ClientLeg::on_offer_result(const sip::Message& response) {
  if (!response.is_success())
    return observer_->on_offer_result(*this, tl::unexpected(as_seen_by_other_party(response)));
  // An answer that cannot be read is no answer, and the observer finds none in it.
  observer_->on_offer_result(*this, read_answer(response).value_or(Content{}));
}

void ClientLeg::on_offer_withdrawn() { observer_->on_offer_result(*this, sip::refuse(491, {})); }

sip::Draft ClientLeg::describe() { return write({.body = {.sdp = observer_->describe(*this)}}); }

void ClientLeg::on_description(const sip::Message& message) {
  auto content = read_answer(message);
  if (content && content->body.sdp) observer_->on_description(*this, std::move(*content->body.sdp));
}

void ClientLeg::on_ended(sip::Session::Ending ending, const sip::Message& message) {
  using Ending = sip::Session::Ending;
  using Kind = LegEnd::Kind;
  if (auto forwarded = ringing_ ? ringing_->forward_if_unreachable(message) : std::nullopt)
    return report_refusal(std::move(*forwarded));
  switch (ending) {
    case Ending::refused:
      return report_refusal(as_seen_by_other_party(message));
    case Ending::cancelled:
      return report_end({.kind = Kind::cancelled});
    case Ending::bye:
      return report_end({.kind = connected_to_.empty() ? Kind::cancelled : Kind::hung_up,
                         .content = read(message).value_or(Content{})});
    case Ending::lost:
      return report_end({.kind = Kind::lost});
  }
}

}  // namespace mcptt::server
