#include "server/participating/on_demand_leg.hpp"

#include "server/participating/screening.hpp"
#include "stack/sip/content.hpp"

namespace mcptt::server {
OnDemandLeg::OnDemandLeg(const Registry& registry, std::shared_ptr<CallSlots::Slot> slot,
                         const Binding& device)
    : registry_(registry),
      slot_(std::move(slot)),
      client_(device.client),
      flow_(device.flow),
      ending_(registry.clock()) {
  slot_->add(*this);
}

// A standalone client can be reached only down its flow. The call follows it to a new one, but does not wait
// long.
void OnDemandLeg::check_device() {
  constexpr Duration wait_for_new_connection = 10s;
  if (!flow_ || observer_ == nullptr) return;
  const Binding* device = registry_.bindings.find(slot_->user(), client_);
  if (device != nullptr && device->flow && device->flow != flow_) {
    flow_ = device->flow;
    session_->follow(*flow_);
    ending_.stop();
  } else if (!registry_.endpoint.transport().is_open(*flow_) && !ending_.running()) {
    ending_.start(wait_for_new_connection, [this] { on_device_lost(); });
  }
}

void OnDemandLeg::end_refused(sip::Refusal refusal) {
  observer_->on_end(*this, {.kind = LegEnd::Kind::refused, .refusal = std::move(refusal)});
}

void OnDemandLeg::on_device_lost() { observer_->on_end(*this, {.kind = LegEnd::Kind::lost}); }

void OnDemandLeg::expel() {
  ending_.start(0s, [this] { observer_->on_end(*this, {.kind = LegEnd::Kind::expelled}); });
}

std::optional<Host> OnDemandLeg::client_host() const {
  return flow_ ? std::optional(flow_->remote.host) : std::nullopt;
}

void OnDemandLeg::offer(const Content& offer) { session_->offer(write(offer)); }

void OnDemandLeg::accept_offer(const Content& answer) {
  Content sent = answer;
  if (!answer_has_sdp_) sent.body.sdp.reset();
  session_->accept_offer(write(sent));
}

void OnDemandLeg::refuse_offer(const sip::Refusal& refusal, const Content& content) {
  session_->refuse_offer(refusal, write(content));
}

void OnDemandLeg::inform(const Content& content) {
  session_->send_info(
      write(content).add("Info-Package", sip::info_package).add("Content-Disposition", "Info-Package"));
}

void OnDemandLeg::release(const Content& farewell) { session_->end(write(farewell)); }

sip::Draft OnDemandLeg::write(const Content& content) const {
  sip::Draft draft = asserting_our_identity(registry_);
  if (!content.resource_priority.empty()) draft.add("Resource-Priority", content.resource_priority);
  if (!content.answer_state.empty()) draft.add("P-Answer-State", content.answer_state);
  sip::add_warning(draft, registry_.settings.domain, content.warning, content.warning_text);
  return sip::with_content(content.body, std::move(draft));
}

sip::Decided<Content> OnDemandLeg::read(const sip::Message& message) const {
  auto body = sip::read_content(message);
  if (!body) return fail(body);
  return screen(registry_, slot_->user(), message, std::move(*body));
}

void OnDemandLeg::on_progress(const sip::Message& provisional) {
  observer_->on_progress(*this, provisional.status, read(provisional).value_or(Content{}));
}

void OnDemandLeg::on_answered(const sip::Message& response) { observer_->on_answer(*this, read(response)); }

void OnDemandLeg::on_offer(const sip::Message& request) {
  auto content = read(request);
  if (!content) return session_->refuse_offer(content.error());
  answer_has_sdp_ = content->body.sdp || request.method == sip::Method::invite;
  observer_->on_offer(*this, std::move(*content));
}

void OnDemandLeg::on_offer_result(const sip::Message& response) {
  if (!response.is_success())
    return observer_->on_offer_result(*this, tl::unexpected(as_seen_by_other_party(response)));
  // An answer that cannot be read is no answer, and the observer finds none in it.
  observer_->on_offer_result(*this, read(response).value_or(Content{}));
}

void OnDemandLeg::on_offer_withdrawn() { observer_->on_offer_result(*this, sip::refuse(491, {})); }

sip::Draft OnDemandLeg::describe() { return sip::with_content({.sdp = observer_->describe(*this)}); }

void OnDemandLeg::on_description(const sip::Message& message) {
  auto content = read(message);
  if (content && content->body.sdp) observer_->on_description(*this, std::move(*content->body.sdp));
}

void OnDemandLeg::on_ended(sip::Session::Ending ending, const sip::Message& message) {
  using Ending = sip::Session::Ending;
  using Kind = LegEnd::Kind;
  switch (ending) {
    case Ending::refused:
      return observer_->on_end(*this, {.kind = Kind::refused, .refusal = as_seen_by_other_party(message)});
    case Ending::cancelled:
      return observer_->on_end(*this, {.kind = Kind::cancelled});
    case Ending::bye:
      return observer_->on_end(*this, {.kind = Kind::hung_up, .content = read(message).value_or(Content{})});
    case Ending::lost:
      return observer_->on_end(*this, {.kind = Kind::lost});
  }
}

}  // namespace mcptt::server
