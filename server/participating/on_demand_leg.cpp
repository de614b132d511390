#include "server/participating/on_demand_leg.hpp"

#include "server/participating/screening.hpp"
#include "stack/sip/content.hpp"

namespace mcptt::server {
namespace {

// Some failures speak of the hop to the callee, and would mislead the caller about its own.
sip::Refusal as_seen_by_other_party(const sip::Message& response) {
  sip::Refusal refusal = sip::read_refusal(response);
  const bool local = response.text.empty();
  refusal.cause = local ? "the other party could not be reached"
                        : "the other party answered " + std::to_string(response.status);
  for (const int of_one_hop : {401, 405, 407, 415, 420, 421, 422, 423, 481, 487, 503}) {
    if (refusal.status == of_one_hop) refusal.status = 480;
  }
  if (refusal.status < 400) refusal.status = 480;
  return refusal;
}

}  // namespace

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
    end_after(wait_for_new_connection, LegEnd::Kind::lost);
  }
}

void OnDemandLeg::expel() { end_after(0s, LegEnd::Kind::expelled); }

void OnDemandLeg::end_after(Duration delay, LegEnd::Kind kind) {
  ending_.start(delay, [this, kind] { observer_->on_end(*this, {.kind = kind}); });
}

std::optional<Host> OnDemandLeg::client_host() const {
  return flow_ ? std::optional(flow_->remote.host) : std::nullopt;
}

void OnDemandLeg::offer(const Content& offer) { session_->offer(write(offer)); }

void OnDemandLeg::accept_offer(const Content& answer) { session_->accept_offer(write(answer)); }

void OnDemandLeg::refuse_offer(const sip::Refusal& refusal, const Content& content) {
  session_->refuse_offer(refusal, write(content));
}

void OnDemandLeg::inform(const Content& content) {
  session_->send_info(
      write(content).add("Info-Package", sip::info_package).add("Content-Disposition", "Info-Package"));
}

void OnDemandLeg::release(const Content& farewell) { session_->end(write(farewell)); }

sip::Draft OnDemandLeg::write(const Content& content) const {
  sip::Draft draft;
  draft.add("P-Asserted-Identity", sip::name_address(registry_.settings.psi.str()));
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

OnDemandCaller::OnDemandCaller(const Registry& registry, std::shared_ptr<CallSlots::Slot> slot,
                               const Binding& device, sip::IncomingRequest invite)
    : OnDemandLeg(registry, std::move(slot), device) {
  session_ = sip::Session::invited(registry.endpoint, std::move(invite), {}, *this);
}

void OnDemandCaller::join(const std::string& session, Leg::Observer& observer) {
  observer_ = &observer;
  session_->set_contact({session, sip::focus_tags});
}

void OnDemandCaller::progress(int status, const Content& content) {
  session_->progress(status, write(content));
}

void OnDemandCaller::answer(const Content& answer) { session_->answer(write(answer)); }

void OnDemandCaller::refuse(const sip::Refusal& refusal, const Content& content) {
  session_->refuse(refusal, write(content));
}

OnDemandCallee::OnDemandCallee(const Registry& registry, std::shared_ptr<CallSlots::Slot> slot,
                               const Binding& device, Path path, AnswerMode setting)
    : OnDemandLeg(registry, std::move(slot), device), path_(std::move(path)), setting_(setting) {}

// TS 24.379 6.3.2.2.3, and 11.1.1.3.2 steps 12 and 13
void OnDemandCallee::invite(const Invitation& invitation, Leg::Observer& observer) {
  observer_ = &observer;
  auto request =
      registry_.endpoint.new_request(sip::Method::invite, path_.uri, registry_.settings.psi.str(), path_.uri);
  request.route = std::move(path_.route);
  request.max_forwards = invitation.max_forwards;
  request.draft = write(invitation.content);
  sip::add_accept_contact(request.draft);
  request.draft.add("P-Asserted-Service", sip::mcptt_service);

  sip::Commencement commencement = invitation.call.commencement;
  if (!commencement.privileged && !commencement.requested) commencement.requested = setting_;
  sip::add_commencement(request.draft, commencement);
  session_ = sip::Session::invite(registry_.endpoint, std::move(request), path_.destination,
                                  {invitation.session, sip::focus_tags}, *this);
}

}  // namespace mcptt::server
