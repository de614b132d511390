#include "server/seam/sip_leg.hpp"

#include "stack/bodies/standing_offers.hpp"
#include "stack/sip/content.hpp"

namespace mcptt::server {

void SipLeg::charge_as_callee(std::string icid) {
  if (!icid.empty())
    charging_ = std::make_unique<sip::ChargingVector>(sip::ChargingVector{std::move(icid), settings_.domain});
}

void SipLeg::charge_as_caller(const sip::Message& invite) {
  if (auto vector = sip::charging_in_reply(invite, settings_.domain); !vector.icid.empty())
    charging_ = std::make_unique<sip::ChargingVector>(std::move(vector));
}

void SipLeg::end_of_setup() {
  if (charging_) *charging_ = {std::move(charging_->icid)};
}

void SipLeg::offer(const Content& offer) { dialog().offer(write(offer)); }

void SipLeg::accept_offer(const Content& answer) {
  if (const auto offered = std::move(offered_)) on_agreed(*offered, true);
  Content sent = answer;
  if (!answer_has_sdp_) sent.body.sdp.reset();
  dialog().accept_offer(write(sent));
}

void SipLeg::refuse_offer(const sip::Refusal& refusal, const Content& content) {
  dialog().refuse_offer(refusal, write(content));
}

void SipLeg::inform(const Content& content) {
  dialog().send_info(
      write(content).add("Info-Package", sip::info_package).add("Content-Disposition", "Info-Package"));
}

sip::Draft SipLeg::write(const Content& content) {
  sip::Draft draft = asserting_our_identity(settings_);
  if (charging_) sip::add_charging_vector(draft, *charging_);
  if (!content.resource_priority.empty()) draft.add("Resource-Priority", content.resource_priority);
  if (!content.answer_state.empty()) draft.add("P-Answer-State", content.answer_state);
  sip::add_warning(draft, settings_.domain, content.warning, content.warning_text);
  return sip::with_content(content.body, std::move(draft));
}

sip::Decided<Content> SipLeg::read(const sip::Message& message) const {
  auto body = sip::read_content(message);
  if (!body) return fail(body);
  return screened(message, std::move(*body));
}

sip::Decided<Content> SipLeg::read_answer(const sip::Message& message) {
  auto content = read(message);
  if (content && content->body.sdp) {
    auto& sdp = *content->body.sdp;
    on_agreed(sdp, false);
    sdp = bodies::as_a_call_sees(std::move(sdp));
  }
  return content;
}

void SipLeg::on_progress(const sip::Message& provisional) {
  observer_->on_progress(*this, provisional.status, read(provisional).value_or(Content{}));
}

void SipLeg::on_answered(const sip::Message& response) {
  end_of_setup();
  report_answer(read_answer(response));
}

void SipLeg::on_offer(const sip::Message& request) {
  auto content = read(request);
  if (!content) return dialog().refuse_offer(content.error());
  auto& sdp = content->body.sdp;
  answer_has_sdp_ = sdp || request.method == sip::Method::invite;
  offered_ = sdp ? std::make_unique<bodies::Sdp>(*sdp) : nullptr;
  if (sdp) sdp = bodies::as_a_call_sees(std::move(*sdp));
  observer_->on_offer(*this, std::move(*content));
}

void SipLeg::on_offer_result(const sip::Message& response) {
  if (!response.is_success())
    return observer_->on_offer_result(*this, tl::unexpected(rejection_in(response)));
  // An answer that cannot be read is no answer, and the observer finds none in it.
  observer_->on_offer_result(*this, read_answer(response).value_or(Content{}));
}

void SipLeg::on_offer_withdrawn() {
  observer_->on_offer_result(*this, tl::unexpected(Rejection{{.status = 491}}));
}

sip::Draft SipLeg::describe() { return write({.body = {.sdp = observer_->describe(*this)}}); }

void SipLeg::on_description(const sip::Message& message) {
  auto content = read_answer(message);
  if (content && content->body.sdp) observer_->on_description(*this, std::move(*content->body.sdp));
}

void SipLeg::on_ended(sip::Session::Ending ending, const sip::Message& message) {
  using Ending = sip::Session::Ending;
  using Kind = LegEnd::Kind;
  switch (ending) {
    case Ending::refused: {
      auto [refusal, info] = rejection_in(message);
      return report_end({Kind::refused, std::move(refusal), {.body = {.info = std::move(info)}}});
    }
    case Ending::cancelled:
      return report_end({.kind = Kind::cancelled});
    case Ending::bye:
      return report_end({.kind = is_connected() ? Kind::hung_up : Kind::cancelled,
                         .content = read(message).value_or(Content{})});
    case Ending::lost:
      return report_end({.kind = Kind::lost});
  }
}

}  // namespace mcptt::server
