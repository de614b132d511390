// TS 24.379 11.1.1.4.1 and 11.1.1.4.2: from the caller's invitation to those of the targets.
#include <algorithm>
#include <utility>

#include "server/controlling/call.hpp"
#include "server/controlling/targets.hpp"

namespace mcptt::server {

void Call::start(Invitation invitation, std::unique_ptr<CallerLeg> caller) {
  policy::CallRequest& call = invitation.call;
  record_ = record_of(call, std::move(invitation.reference));
  record_.session = invitation.session = context_.loop.random().token();
  record_.started = context_.loop.clock().wall();
  caller_ = caller.get();
  caller_->join(invitation.session, *this);
  parties_.caller.leg = std::move(caller);

  auto& offer = invitation.content.body.sdp;
  if (const auto opened = open_callers_media(*offer); !opened) return refuse({opened.error()});
  if (call.targets.empty() && !call.first_to_answer) return redirect_to_holder(invitation);
  if (call.targets.empty()) call.targets = context_.aliases.everyone(*call.called_alias);
  const auto targets =
      distinct_targets(std::move(call.targets), call.caller, context_.settings.limits.targets);
  if (!targets) return refuse({targets.error()});

  if (call.first_to_answer) call.commencement = {.privileged = AnswerMode::manual};
  inviting_ = std::make_unique<Inviting>(Inviting{*std::exchange(offer, std::nullopt)});
  inviting_->candidates.reserve(targets->size());
  for (std::size_t i = 0; i + 1 < targets->size(); ++i) invite((*targets)[i], invitation);
  invite(targets->back(), std::move(invitation));
  if (inviting_->waiting == 0) return refuse(std::move(*inviting_->failure));

  limit_.start(context_.settings.calls.ring_limit, [this] {
    note_failure({{.status = 480, .cause = "no answer within calls.ring_limit"}});
    refuse(std::move(*inviting_->failure));
  });
}

sip::Decided<> Call::open_callers_media(const bodies::Sdp& offer) {
  media_ = context_.media.new_call();
  auto& end = parties_.caller.media = open_media(offer.speech->rtp.host.family());
  if (!end || !end->can_reach(offer)) return sip::refuse(488, "no media address of that family");
  return {};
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

  const bodies::Sdp& offer = inviting_->offer;
  for (auto& leg : *legs) {
    const auto host = leg->client_host();
    auto end = host ? open_media(host->family()) : std::nullopt;
    if (!end) end = open_media(offer.speech->rtp.host.family());
    content.body.sdp = end->offer(offer, offer.control.has_value());
    leg->invite(invitation, *this);
    inviting_->candidates.push_back({target, {std::move(leg), std::move(end)}, *emergency});
    ++inviting_->waiting;
  }
}

std::optional<MediaEnd> Call::open_media(Family family) {
  auto ports = media_->reserve(family);
  if (!ports) return std::nullopt;
  const unsigned levels = context_.directory.service_config().priority_levels;
  const auto highest = std::min<unsigned>(context_.settings.floor.max_priority, levels - 1);
  return MediaEnd(std::move(*ports), static_cast<std::uint8_t>(highest), context_.loop.random());
}

}  // namespace mcptt::server
