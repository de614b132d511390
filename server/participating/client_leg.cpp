#include "server/participating/client_leg.hpp"

#include "server/media/standing_ports.hpp"
#include "server/participating/screening.hpp"
#include "server/trace/tracer.hpp"

namespace mcptt::server {

ClientLeg::ClientLeg(const Registry& registry, std::shared_ptr<CallSlots::Slot> slot, const Binding& device)
    : SipLeg(registry.settings),
      registry_(registry),
      slot_(std::move(slot)),
      client_(device.client),
      cipher_(registry.keys.control_of(device)),
      expelling_(registry.clock()) {
  slot_->add(*this);
}

void ClientLeg::expel() {
  expelling_.start(0s, [this] { report_end({.kind = LegEnd::Kind::expelled}); });
}

void ClientLeg::trace_as(std::string_view call) {
  if (!registry_.tracer.traces(user())) return;
  registry_.tracer.follow(user(), dialog().early_name(), call);
  if (const auto* ports = standing_ports()) ports->label(std::string(call));
}

void ClientLeg::note_answer(McpttId callee, const Content& answer) {
  connected_to_ = std::move(callee);
  if (placed_) placed_->note_answer(answer);
}

void ClientLeg::note_refusal(const sip::Refusal& refusal, const Content& content) {
  if (placed_) placed_->note_refusal(refusal, content);
}

void ClientLeg::begin_ringing(Forwarding& forwarding, const policy::CallRequest& call) {
  ringing_ = std::make_unique<Ringing>(registry_, forwarding, user(), call,
                                       [this](sip::Refusal refusal) { report_refusal(std::move(refusal)); });
}

void ClientLeg::report_answer(sip::Decided<Content> answer) {
  connected_to_ = ringing_->call().caller;
  ringing_.reset();
  SipLeg::report_answer(std::move(answer));
}

void ClientLeg::report_device_lost() {
  auto forwarded = ringing_ ? ringing_->forward_unanswered() : std::nullopt;
  forwarded ? report_refusal(std::move(*forwarded)) : report_end({.kind = LegEnd::Kind::lost});
}

Content ClientLeg::screened(const sip::Message& message, bodies::Body body) const {
  return screen(registry_, user(), message, std::move(body));
}

void ClientLeg::on_progress(const sip::Message& provisional) {
  if (ringing_) ringing_->note_alerting();
  SipLeg::on_progress(provisional);
}

void ClientLeg::on_ended(sip::Session::Ending ending, const sip::Message& message) {
  auto forwarded = ringing_ ? ringing_->forward_if_unreachable(message) : std::nullopt;
  forwarded ? report_refusal(std::move(*forwarded)) : SipLeg::on_ended(ending, message);
}

}  // namespace mcptt::server
