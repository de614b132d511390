#include "server/participating/on_demand_callee.hpp"

#include <algorithm>

#include "policy/redirection.hpp"

namespace mcptt::server {

OnDemandCallee::OnDemandCallee(const Registry& registry, Forwarding& forwarding,
                               std::shared_ptr<CallSlots::Slot> slot, const Binding& device, Path path,
                               AnswerMode setting)
    : OnDemandLeg(registry, std::move(slot), device),
      forwarding_(forwarding),
      path_(std::move(path)),
      setting_(setting),
      no_answer_(registry.clock()) {}

// TS 24.379 6.3.2.2.3, and 11.1.1.3.2 steps 11 to 13
void OnDemandCallee::invite(const Invitation& invitation, Leg::Observer& observer) {
  const policy::CallRequest& call = invitation.call;
  report_to(observer);
  caller_ = call.caller;
  ringing_ = std::make_unique<Ringing>(Ringing{call});
  await_answer();

  auto request = request_to(registry(), sip::Method::invite, path_, write(invitation.content));
  request.max_forwards = invitation.max_forwards;
  if (!call.replaces.empty()) request.draft.add("Replaces", call.replaces);
  sip::Commencement commencement = call.commencement;
  if (!commencement.privileged && !commencement.requested) commencement.requested = setting_;
  sip::add_commencement(request.draft, commencement);
  session() = sip::Session::invite(registry().endpoint, std::move(request), path_.destination,
                                   {invitation.session, sip::focus_tags}, *this);
}

void OnDemandCallee::stop_ringing(const sip::Refusal& refusal, Duration grace) {
  stopped_ = std::move(ringing_);
  no_answer_.start(grace, [this, refusal] { end_refused(refusal); });
}

void OnDemandCallee::resume_ringing(const McpttId& caller) {
  if (!stopped_ || stopped_->call.caller != caller) return;
  ringing_ = std::move(stopped_);
  no_answer_.stop();
  await_answer();
}

void OnDemandCallee::await_answer() {
  if (const auto* profile = forwarding_on_no_answer()) {
    const Duration timeout =
        std::min<Duration>(profile->forwarding.no_answer_timeout, registry().settings.calls.ring_limit);
    no_answer_.start(timeout, [this] { forward_unanswered(); });
  }
}

void OnDemandCallee::on_progress(const sip::Message& provisional) {
  if (ringing_) ringing_->alerted = true;
  OnDemandLeg::on_progress(provisional);
}

void OnDemandCallee::on_answered(const sip::Message& response) {
  ringing_.reset();
  stopped_.reset();
  no_answer_.stop();
  set_connected_to(std::move(caller_));
  OnDemandLeg::on_answered(response);
}

void OnDemandCallee::on_ended(sip::Session::Ending ending, const sip::Message& message) {
  if (ringing_) {
    const sip::Warning warning = sip::read_refusal(message).warning;
    if (warning == sip::Warning::forwarded) forwarding_.note_rejected_as_forwarded(user(), ringing_->call);
    // What a transaction or a core answers for a device that it cannot reach.
    const int status = message.status;
    const bool unreachable =
        warning == sip::Warning::none &&
        (status == 408 || status == 503 || (!ringing_->alerted && (status == 404 || status == 480)));
    if (unreachable && forward_unanswered()) return;
  }
  OnDemandLeg::on_ended(ending, message);
}

void OnDemandCallee::on_device_lost() {
  if (!forward_unanswered()) OnDemandLeg::on_device_lost();
}

// The callee's profile, if it has this call forwarded when nobody answers.
const policy::Profile* OnDemandCallee::forwarding_on_no_answer() const {
  const auto* profile = registry().directory.profile(user());
  const bool on = ringing_ && profile != nullptr &&
                  policy::forwards(*profile, policy::ForwardingCondition::no_answer, ringing_->call);
  return on ? profile : nullptr;
}

// TS 24.379 6.3.2.5. When true, this leg is gone.
bool OnDemandCallee::forward_unanswered() {
  const auto* profile = forwarding_on_no_answer();
  if (profile == nullptr) return false;
  end_refused(forwarding_.forward(*profile, ringing_->call));
  return true;
}

}  // namespace mcptt::server
