// TS 24.379 11.1.1.4.1 and 11.1.1.4.2: from the caller's invitation to those of the targets.
#include <algorithm>
#include <utility>

#include "server/controlling/call.hpp"
#include "server/controlling/targets.hpp"
#include "server/trace/tracer.hpp"
#include "stack/bodies/offer_answer.hpp"

namespace mcptt::server {

void Call::start(Invitation invitation, std::unique_ptr<CallerLeg> caller) {
  record_ = record_of(invitation.call, std::move(invitation.reference));
  record_.session = invitation.session = context_.loop.random().token();
  // TS 24.229 5.7.1.2: whoever first passes a call to another network gives it an identifier.
  if (invitation.charging_id.empty() && !context_.settings.peers().empty())
    invitation.charging_id = context_.loop.random().token();
  record_.charging_id = invitation.charging_id;
  record_.started = context_.loop.clock().wall();
  hides_caller_ = invitation.hides_caller();
  if (context_.controlling_node != nullptr) control_ = Control::ahead;
  if (caller->leads_to_controller()) control_ = Control::behind;
  if (control_ != Control::here) record_.role = control_ == Control::ahead ? "originating" : "terminating";
  if (tracer().is_on() && caller->far_end() == Leg::End::client)
    tracer().decide({"Outgoing call", record_.caller, record_.callee, record_.reference}, {});
  caller_ = caller.get();
  caller_->join(invitation.session, *this);
  parties_.caller.leg = std::move(caller);

  const bodies::Sdp& offer = *invitation.content.body.sdp;
  const Family family = offer.speech->rtp.host.family();
  if (!context_.media.has_address(family) || !bodies::is_within(offer, family))
    return refuse({{.status = 488, .text = "no media address of that family"}});
  if (control_ == Control::ahead) return invite_controller(std::move(invitation));
  invitation.call.targets.empty() ? resolve_alias(std::move(invitation))
                                  : invite_targets(std::move(invitation));
}

void Call::resolve_alias(Invitation invitation) {
  const AliasQuery query{.alias = *invitation.call.called_alias,
                         .everyone = invitation.call.first_to_answer,
                         .caller = record_.caller,
                         .location = invitation.content.body.location};
  resolving_ = std::make_shared<Invitation>(std::move(invitation));
  const auto resolved = [this, waiting = std::weak_ptr(resolving_)](Holders holders) {
    if (const auto held = waiting.lock()) on_holders(std::move(*held), std::move(holders));
  };
  if (auto holders = context_.terminating.resolve(query, resolved)) resolved(std::move(*holders));
}

void Call::on_holders(Invitation invitation, Holders holders) {
  resolving_.reset();
  if (!invitation.call.first_to_answer) return redirect_to_holder(invitation, holders);
  if (!holders) return refuse({holders.error()});
  invitation.call.targets = std::move(*holders);
  invite_targets(std::move(invitation));
}

// Step 8a. The caller calls again, since it must know the callee to make a key for them.
void Call::redirect_to_holder(Invitation& invitation, const Holders& holder) {
  if (holder) record_.callee = holder->front();
  const auto emergency = decide_emergency(Side::caller, record_.callee,
                                          context_.emergencies.between(record_.caller, record_.callee),
                                          &invitation.call, invitation.content);
  if (!emergency) return refuse(emergency.error());
  if (!holder) return refuse({holder.error()});
  refuse({{.status = 300}, bodies::McpttInfo{.request_uri = record_.callee}});
}

void Call::invite_targets(Invitation invitation) {
  policy::CallRequest& call = invitation.call;
  const auto targets =
      distinct_targets(std::move(call.targets), call.caller, context_.settings.limits.targets);
  if (!targets) return refuse({targets.error()});

  if (call.first_to_answer) call.commencement = {.privileged = AnswerMode::manual};
  begin_inviting(invitation);
  inviting_->candidates.reserve(targets->size());
  for (std::size_t i = 0; i + 1 < targets->size(); ++i) invite((*targets)[i], invitation);
  invite(targets->back(), std::move(invitation));
  await_answers();
}

void Call::invite(const McpttId& target, Invitation invitation) {
  Content& content = invitation.content;
  const auto emergency = decide_emergency(
      Side::caller, target, context_.emergencies.between(record_.caller, target), &invitation.call, content);
  if (!emergency || (invitation.over_limit && !emergency->authorised)) {
    Rejection rejection = emergency ? Rejection{*invitation.over_limit} : emergency.error();
    if (tracer().is_on()) trace_target(target, tl::unexpected(rejection.refusal));
    return note_failure(std::move(rejection));
  }
  invitation.urgent = emergency->authorised;
  content.body.info->request_uri = target;
  invitation.call.targets = {target};
  reach(target, *emergency, invitation);
}

void Call::reach(const McpttId& target, const policy::EmergencyDecision& emergency, Invitation& invitation) {
  auto legs = context_.terminating.reach(target, invitation);
  // Where the leg leads to another server, that one decides.
  if (tracer().is_on() && (!legs || legs->front()->far_end() == Leg::End::client))
    trace_target(target, legs ? sip::Decided<>() : fail(legs));
  if (!legs) return note_failure({std::move(legs.error())});

  for (auto& leg : *legs) {
    inviting_->candidates.push_back({target, ring(std::move(leg), invitation), emergency});
    ++inviting_->waiting;
  }
}

void Call::invite_controller(Invitation invitation) {
  // No message could tell the controlling node that a limit of this one hangs on its decision.
  if (invitation.over_limit && !is_authorised_emergency(invitation)) return refuse({*invitation.over_limit});
  begin_inviting(invitation);
  inviting_->candidates.push_back(
      {record_.callee, ring(context_.controlling_node->new_leg(), invitation), as_told(invitation.content)});
  ++inviting_->waiting;
  await_answers();
}

bool Call::is_authorised_emergency(const Invitation& invitation) const {
  const policy::CallRequest& call = invitation.call;
  const auto may_raise_towards = [&](const McpttId& target) {
    Content offer = invitation.content;
    const auto decision =
        context_.emergencies.decide(*context_.directory.profile(call.caller), target, {}, &call, offer);
    return decision && decision->authorised;
  };
  return call.targets.empty() ? may_raise_towards({}) : std::ranges::any_of(call.targets, may_raise_towards);
}

void Call::begin_inviting(const Invitation& invitation) {
  inviting_ = std::make_unique<Inviting>(Inviting{*invitation.content.body.sdp});
  // The call goes to the worker of the first ports that it takes, so those of a session are taken first.
  media_ = context_.media.new_call();
  if (caller_->standing_ports() != nullptr)
    parties_.caller.media = open_media(*caller_, inviting_->offer.speech->rtp.host.family());
}

void Call::await_answers() {
  if (inviting_->waiting == 0) return refuse(std::move(*inviting_->failure));
  const Address& callers_port = inviting_->offer.speech->rtp;
  if (caller_->far_end() != Leg::End::client) {
    auto ports = media_->reserve_towards(callers_port);
    if (!ports) return refuse({no_free_pair_of_ports()});
    parties_.caller.media = media_at(std::move(*ports));
  } else if (!parties_.caller.media) {
    parties_.caller.media = open_media(*caller_, callers_port.host.family());
  }

  // A server further on has a limit of its own, and may forward the call when that is reached.
  const auto& rung = inviting_->candidates;
  const bool goes_on = std::any_of(rung.begin(), rung.end(), [](const Candidate& candidate) {
    return candidate.party.leg->far_end() != Leg::End::client;
  });
  const Duration grace = control_ == Control::ahead ? 2s : 1s;
  limit_.start(context_.settings.calls.ring_limit + (goes_on ? grace : 0s), [this] {
    note_failure({{.status = 480, .cause = "no answer within calls.ring_limit"}});
    refuse(std::move(*inviting_->failure));
  });
}

Call::Participant Call::ring(std::unique_ptr<CalleeLeg> leg, Invitation& invitation) {
  const bodies::Sdp& offer = inviting_->offer;
  const auto family = leg->family();
  MediaEnd end = open_media(
      *leg, family && context_.media.has_address(*family) ? *family : offer.speech->rtp.host.family());
  invitation.content.body.sdp = end.offer(offer, offer.control.has_value());
  if (tracer().is_on()) invitation.reference = record_.reference;
  leg->invite(invitation, *this);
  return {std::move(leg), std::move(end)};
}

void Call::on_detour(Leg& leg, std::unique_ptr<CalleeLeg> other, Invitation invitation) {
  candidate_of(leg).party = ring(std::move(other), invitation);
}

void Call::on_moved(Leg& leg, Invitation invitation) {
  Candidate& old = candidate_of(leg);
  old.party = {};
  --inviting_->waiting;
  reach(McpttId(old.user), policy::EmergencyDecision(old.emergency), invitation);
  if (inviting_->waiting == 0) refuse(std::move(*inviting_->failure));
}

MediaEnd Call::media_at(PortGroup ports) const {
  if (control_ != Control::here) return {std::move(ports), std::nullopt, context_.loop.random()};
  return {std::move(ports),
          context_.directory.service_config().highest_priority(context_.settings.floor.max_priority),
          context_.loop.random()};
}

// The server has an address of that family.
MediaEnd Call::open_media(const Leg& leg, Family family) {
  const auto* session = leg.standing_ports();
  return media_at(session != nullptr ? media_->borrow(*session) : *media_->reserve(family));
}

}  // namespace mcptt::server
