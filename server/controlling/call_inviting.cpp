// TS 24.379 11.1.1.4.1 and 11.1.1.4.2: from the caller's invitation to those of the targets.
#include <algorithm>
#include <utility>

#include "server/controlling/call.hpp"
#include "server/controlling/targets.hpp"
#include "stack/bodies/offer_answer.hpp"

namespace mcptt::server {

void Call::start(Invitation invitation, std::unique_ptr<CallerLeg> caller) {
  policy::CallRequest& call = invitation.call;
  record_ = record_of(call, std::move(invitation.reference));
  record_.session = invitation.session = context_.loop.random().token();
  record_.started = context_.loop.clock().wall();
  caller_ = caller.get();
  caller_->join(invitation.session, *this);
  parties_.caller.leg = std::move(caller);

  const bodies::Sdp& offer = *invitation.content.body.sdp;
  const Family family = offer.speech->rtp.host.family();
  if (!context_.media.has_address(family) || !bodies::is_within(offer, family))
    return refuse({{.status = 488, .text = "no media address of that family"}});
  if (call.targets.empty() && !call.first_to_answer) return redirect_to_holder(invitation);
  if (call.targets.empty()) call.targets = context_.aliases.everyone(*call.called_alias);
  const auto targets =
      distinct_targets(std::move(call.targets), call.caller, context_.settings.limits.targets);
  if (!targets) return refuse({targets.error()});

  if (call.first_to_answer) call.commencement = {.privileged = AnswerMode::manual};
  inviting_ = std::make_unique<Inviting>(Inviting{offer});
  inviting_->candidates.reserve(targets->size());
  // The call goes to the worker of the first ports that it takes, so those of a session are taken first.
  media_ = context_.media.new_call();
  if (caller_->standing_ports() != nullptr) parties_.caller.media = open_media(*caller_, family);
  for (std::size_t i = 0; i + 1 < targets->size(); ++i) invite((*targets)[i], invitation);
  invite(targets->back(), std::move(invitation));
  if (inviting_->waiting == 0) return refuse(std::move(*inviting_->failure));
  if (!parties_.caller.media) parties_.caller.media = open_media(*caller_, family);

  limit_.start(context_.settings.calls.ring_limit, [this] {
    note_failure({{.status = 480, .cause = "no answer within calls.ring_limit"}});
    refuse(std::move(*inviting_->failure));
  });
}

// Step 8a. The caller calls again, since it must know the callee to make a key for them.
void Call::redirect_to_holder(Invitation& invitation) {
  const auto holder =
      context_.aliases.one(*invitation.call.called_alias, record_.caller, invitation.caller_position);
  record_.callee = holder.value_or(McpttId());
  const auto emergency = context_.emergencies.decide(
      record_.caller, record_.callee, context_.emergencies.between(record_.caller, record_.callee),
      &invitation.call, invitation.content);
  if (!emergency) return refuse(emergency.error());
  if (!holder) return refuse({holder.error()});
  refuse({{.status = 300}, bodies::McpttInfo{.request_uri = *holder}});
}

void Call::invite(const McpttId& target, Invitation invitation) {
  Content& content = invitation.content;
  const auto emergency = context_.emergencies.decide(record_.caller, target,
                                                     context_.emergencies.between(record_.caller, target),
                                                     &invitation.call, content);
  if (!emergency) return note_failure(emergency.error());
  if (invitation.over_limit && !emergency->authorised) return note_failure({*invitation.over_limit});
  invitation.urgent = emergency->authorised;
  content.body.info->request_uri = target;
  invitation.call.targets = {target};
  auto legs = context_.terminating.reach(target, invitation);
  if (!legs) return note_failure({std::move(legs.error())});

  for (auto& leg : *legs) {
    inviting_->candidates.push_back({target, ring(std::move(leg), invitation), *emergency});
    ++inviting_->waiting;
  }
}

Call::Participant Call::ring(std::unique_ptr<CalleeLeg> leg, Invitation& invitation) {
  const bodies::Sdp& offer = inviting_->offer;
  const auto host = leg->client_host();
  const bool at_its_host = host && context_.media.has_address(host->family());
  MediaEnd end = open_media(*leg, (at_its_host ? *host : offer.speech->rtp.host).family());
  invitation.content.body.sdp = end.offer(offer, offer.control.has_value());
  leg->invite(invitation, *this);
  return {std::move(leg), std::move(end)};
}

void Call::on_detour(Leg& leg, std::unique_ptr<CalleeLeg> other, Invitation invitation) {
  candidate_of(leg).party = ring(std::move(other), invitation);
}

// The server has an address of that family.
MediaEnd Call::open_media(const Leg& leg, Family family) {
  const auto* session = leg.standing_ports();
  return {session != nullptr ? media_->borrow(*session) : *media_->reserve(family),
          context_.directory.service_config().highest_priority(context_.settings.floor.max_priority),
          context_.loop.random()};
}

}  // namespace mcptt::server
