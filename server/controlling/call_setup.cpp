// TS 24.379 11.1.1.4.1 and 11.1.1.4.2: from the caller's invitation to the callee's answer.
#include <algorithm>

#include "server/controlling/call.hpp"
#include "server/controlling/controlling_function.hpp"

namespace mcptt::server {

void Call::start(Invitation invitation, std::unique_ptr<CallerLeg> caller) {
  Clock& clock = context_.loop.clock();
  invitation.session = context_.loop.random().token();
  record_ = {.session = invitation.session,
             .reference = std::move(invitation.reference),
             .caller = invitation.caller,
             .callee = invitation.targets.empty() ? McpttId() : invitation.targets.front(),
             .started = clock.wall()};
  caller_ = caller.get();
  caller_->join(invitation.session, *this);
  parties_.caller.leg = std::move(caller);

  if (auto invited = invite_callee(std::move(invitation)); !invited)
    return refuse(std::move(invited.error()));
  limit_.start(context_.settings.calls.ring_limit,
               [this] { refuse({.status = 480, .cause = "no answer within calls.ring_limit"}); });
}

sip::Decided<> Call::invite_callee(Invitation invitation) {
  if (auto targets = check_targets(invitation); !targets) return targets;

  bodies::Body& body = invitation.content.body;
  media_ = context_.media.new_call();
  const Family family = body.sdp->speech->rtp.host.family();
  auto near = open_media(family);
  if (!near || !near->can_reach(*body.sdp)) return sip::refuse(488, "no media address of that family");
  parties_.caller.media = std::move(*near);

  auto callee = context_.terminating.reach(record_.callee, invitation);
  if (!callee) return fail(callee);
  const auto host = (*callee)->client_host();
  auto far = open_media(host ? host->family() : family);
  parties_.callee.media = far ? std::move(*far) : std::move(*open_media(family));

  change_ = std::make_unique<Change>(Change{Side::caller, std::move(*body.sdp)});
  body.sdp = parties_.callee.media->offer(change_->offer, change_->offer.control.has_value());
  body.info->request_uri = record_.callee;
  (*callee)->invite(invitation, *this);
  parties_.callee.leg = std::move(*callee);
  return {};
}

std::optional<MediaEnd> Call::open_media(Family family) {
  auto ports = media_->reserve(family);
  if (!ports) return std::nullopt;
  const unsigned levels = context_.directory.service_config().priority_levels;
  const auto highest = std::min<unsigned>(context_.settings.floor.max_priority, levels - 1);
  return MediaEnd(std::move(*ports), static_cast<std::uint8_t>(highest), context_.loop.random());
}

// Speech is not buffered, so of all the callee's progress only the first 180 concerns the caller.
void Call::on_progress(Leg& /*leg*/, int status, Content content) {
  if (status != 180 || state_ != State::inviting) return;
  state_ = State::ringing;
  note_setup_time();
  content.body = {};
  caller_->progress(180, content);
}

void Call::on_answer(Leg& /*leg*/, sip::Decided<Content> answer) {
  if (!answer || !answer->body.sdp) {
    return refuse({.status = 488,
                   .text = "the other party answered without a session description that can be read",
                   .cause = answer ? "" : answer.error().text});
  }
  auto agreed = parties_.callee.media->take_answer(std::move(*answer->body.sdp), change_->offer);
  if (!agreed) return refuse(std::move(agreed.error()));
  note_setup_time();
  connect(std::move(*answer));
}

void Call::connect(Content answer) {
  const auto& service = context_.directory.service_config();
  const bodies::Sdp& callee = parties_.callee.media->remote();
  state_ = State::connected;
  record_.answered = context_.loop.clock().wall();
  record_.floor_control = callee.control.has_value();

  answer.body.sdp = parties_.caller.media->answer(std::move(change_->offer), callee, record_.floor_control);
  change_.reset();

  CallDescription description{.legs = {media_of(Side::caller), media_of(Side::callee)},
                              .implicit_request = parties_.caller.media->requested_floor()};
  if (record_.floor_control) description.floor = {service.floor, context_.settings.floor.preemptive_priority};
  media_->start(parties_.caller.media->ports(), parties_.callee.media->ports(), std::move(description),
                [this] { release("hang_time"); });
  // Only now, since the answer may let the caller speak. A client keeps floor packets that come before it.
  caller_->answer(answer);

  limit_.stop();
  const auto longest = record_.floor_control ? service.max_duration_with_floor_control
                                             : service.max_duration_without_floor_control;
  if (longest) limit_.start(*longest, [this] { release("max_duration", "private-call-expiry"); });
}

void Call::note_setup_time() {
  if (!record_.setup_time) record_.setup_time = context_.loop.clock().now() - started_;
}

void Call::refuse(sip::Refusal refusal) {
  caller_->refuse(refusal, {});
  record_.refusal = std::move(refusal);
  end({}, {});
}

}  // namespace mcptt::server
