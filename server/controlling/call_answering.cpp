// TS 24.379 11.1.1.4.2 and TS 23.379 10.15.3: the targets' responses, and the caller's.
#include <algorithm>

#include "server/controlling/call.hpp"
#include "server/controlling/targets.hpp"
#include "server/trace/tracer.hpp"

namespace mcptt::server {

// Speech is not buffered, so of all the targets' progress only the first 180 concerns the caller.
void Call::on_progress(Leg& /*leg*/, int status, Content content) {
  const bool rings =
      status == 180 || (status == 183 && control_ == Control::ahead && record_.first_to_answer);
  if (!rings || state_ != State::inviting) return;
  state_ = State::ringing;
  note_setup_time();
  content.body = {};
  caller_->progress(record_.first_to_answer && control_ != Control::behind ? 183 : 180, content);
}

void Call::on_answer(Leg& leg, sip::Decided<Content> answer) {
  if (!answer || !answer->body.sdp) {
    return drop_candidate(leg,
                          {{.status = 488,
                            .text = "the other party answered without a session description that can be read",
                            .cause = answer ? "" : answer.error().text}});
  }
  Candidate& candidate = candidate_of(leg);
  auto agreed = candidate.party.media->take_answer(std::move(*answer->body.sdp), inviting_->offer);
  if (!agreed) return drop_candidate(leg, {std::move(agreed.error())});
  if (leg.far_end() != Leg::End::client && !candidate.party.media->pair_ports())
    return drop_candidate(leg, {no_free_pair_of_ports()});
  // Only the controlling function knows who has answered a first-to-answer call.
  if (control_ == Control::ahead && record_.first_to_answer && answer->body.info)
    candidate.user = answer->body.info->called_party_id.value_or(McpttId());

  // From here on no other candidate is heard: a released leg tells its observer nothing.
  const auto inviting = std::move(inviting_);
  connect(std::move(candidate), std::move(inviting->offer), std::move(*answer));
  for (auto& loser : inviting->candidates) dismiss(loser);
}

// The reason also tells a client whose answer came to nothing that the emergency never began.
void Call::dismiss(Candidate& candidate) const {
  static const Content not_selected{
      .body = {.info = bodies::McpttInfo{.release_reason = std::string(bodies::not_selected)}}};
  if (candidate.party.leg && (record_.first_to_answer || candidate.emergency.state.in_progress()))
    candidate.party.leg->release(not_selected);
  candidate.party = {};
}

Call::Candidate& Call::candidate_of(const Leg& leg) {
  return *std::find_if(inviting_->candidates.begin(), inviting_->candidates.end(),
                       [&](const Candidate& candidate) { return candidate.party.leg.get() == &leg; });
}

void Call::drop_candidate(const Leg& leg, Rejection rejection) {
  dismiss(candidate_of(leg));
  note_failure(std::move(rejection));
  if (--inviting_->waiting == 0) refuse(std::move(*inviting_->failure));
}

void Call::note_failure(Rejection rejection) {
  // A first-to-answer call is never forwarded, whatever a target says.
  if (record_.first_to_answer && rejection.refusal.warning == sip::Warning::forwarded)
    rejection = {{.status = 480}};
  auto& best = inviting_->failure;
  if (!best || is_more_useful(rejection.refusal, best->refusal)) best = std::move(rejection);
}

void Call::connect(Candidate winner, bodies::Sdp offer, Content answer) {
  parties_.callee = std::move(winner.party);
  const bodies::Sdp& callee = parties_.callee.media->remote();
  state_ = State::connected;
  note_setup_time();
  record_.callee = std::move(winner.user);
  record_.answered = context_.loop.clock().wall();
  record_.floor_control = callee.control.has_value();
  record_.encrypted = callee.speech->secure;
  for (const auto side : media::both_sides)
    record_.pre_established[side] = parties_[side].leg->standing_ports() != nullptr;

  answer.body.sdp = parties_.caller.media->answer(std::move(offer), callee, record_.floor_control);
  if (record_.first_to_answer) {
    if (!answer.body.info) answer.body.info.emplace();
    answer.body.info->called_party_id = record_.callee;
  }
  // A call that tells of no emergency leaves alone any that began elsewhere while it rang.
  if (winner.emergency.emergency) {
    emergency_before_ = context_.emergencies.between(record_.caller, record_.callee);
    context_.emergencies.store(record_.caller, record_.callee, winner.emergency.state);
  }
  enter_emergency_state(Side::caller, winner.emergency.state);
  const auto info = confirm(winner.emergency, answer);

  start_media();
  // Only now, since the answer may let the caller speak. A client keeps floor packets that come before it.
  caller_->answer(record_.callee, answer);
  if (info) caller_->inform(*info);
  limit_.stop();
  if (control_ == Control::here) limit_duration();
}

void Call::start_media() {
  CallDescription description{.legs = {media_of(Side::caller), media_of(Side::callee)},
                              .implicit_request = parties_.caller.media->requested_floor()};
  if (record_.floor_control && control_ == Control::here) {
    description.floor = {context_.directory.service_config().floor,
                         context_.settings.floor.preemptive_priority};
  } else if (record_.floor_control) {
    description.far_floor = {control_ == Control::ahead ? Side::callee : Side::caller, started_};
  }
  if (tracer().is_on()) description.label = record_.reference;
  media_->start(parties_.caller.media->ports(), parties_.callee.media->ports(), std::move(description),
                [this] { release("hang_time", {}, media::DisconnectCause::inactivity); });
}

void Call::limit_duration() {
  const auto& service = context_.directory.service_config();
  const auto longest = record_.floor_control ? service.max_duration_with_floor_control
                                             : service.max_duration_without_floor_control;
  if (!longest) return;
  limit_.start(*longest,
               [this] { release("max_duration", bodies::call_expired, media::DisconnectCause::time_limit); });
}

void Call::note_setup_time() {
  if (!record_.setup_time) record_.setup_time = context_.loop.clock().now() - started_;
}

void Call::refuse(Rejection rejection) {
  record_.refusal = std::move(rejection.refusal);
  if (tracer().is_on()) context_.journal.trace(record_);
  caller_->refuse(*record_.refusal, {.body = {.info = std::move(rejection.info)}});
  end({}, {});
}

}  // namespace mcptt::server
