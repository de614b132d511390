// TS 24.379 6.3.8.2 and 11.1.4: the end of a call.
#include "server/controlling/call.hpp"

#include "stack/sip/timers.hpp"

namespace mcptt::server {

Call::Call(const CallContext& context, std::function<void()> finished)
    : context_(context),
      finished_(std::move(finished)),
      started_(context.loop.clock().now()),
      limit_(context.loop.clock()) {}

void Call::release(std::string_view cause, std::string_view release_reason,
                   std::optional<media::DisconnectCause> timer) {
  if (state_ == State::over) return;
  if (state_ != State::connected) return refuse({{.status = 480, .cause = std::string(cause)}});
  Content farewell{.cause = timer};
  if (!release_reason.empty()) farewell.body.info = {.release_reason = std::string(release_reason)};
  end(cause, farewell);
}

void Call::on_end(Leg& leg, LegEnd how) {
  const bool caller = side_of(leg) == Side::caller;
  if (!caller && state_ != State::connected) {
    if (how.kind != LegEnd::Kind::refused) how = {.refusal = {.status = 480, .cause = "the device is gone"}};
    return drop_candidate(leg, {std::move(how.refusal), std::move(how.content.body.info)});
  }
  switch (how.kind) {
    case LegEnd::Kind::refused:
    case LegEnd::Kind::cancelled:
      return refuse({{.status = 487, .cause = "the caller gave up"}});
    case LegEnd::Kind::hung_up:
      return hang_up(leg, std::move(how.content));
    case LegEnd::Kind::lost:
      return release(caller ? "caller_lost" : "callee_lost");
    case LegEnd::Kind::expelled:
      return release("administrator", "administrator-action");
  }
}

void Call::hang_up(const Leg& by, Content farewell) {
  const auto reason = farewell.body.info ? farewell.body.info->release_reason : std::nullopt;
  constexpr Duration time_to_open_a_key = 10s;
  if (reason == bodies::not_selected) take_back_emergency(sip::transaction_timeout);
  if (reason == bodies::key_not_authentic && record_.encrypted) take_back_emergency(time_to_open_a_key);
  if (reason == bodies::call_expired && by.leads_to_controller())
    farewell.cause = media::DisconnectCause::time_limit;
  end(side_of(by) == Side::caller ? "caller" : "callee",
      {.body = {.info = std::move(farewell.body.info)}, .cause = farewell.cause});
}

void Call::end(std::string_view cause, const Content& farewell) {
  state_ = State::over;
  record_.ended_by = cause;
  resolving_.reset();
  if (const auto inviting = std::move(inviting_)) {
    for (auto& candidate : inviting->candidates) dismiss(candidate);
  }
  media_.reset();
  for (const auto side : media::both_sides) {
    if (parties_[side].leg) parties_[side].leg->release(farewell);
    parties_[side] = {};
  }
  context_.journal.add(record_);
  limit_.start(0s, std::move(finished_));
}

media::Side Call::side_of(const Leg& leg) const {
  return &leg == parties_.caller.leg.get() ? Side::caller : Side::callee;
}

LegDescription Call::media_of(Side side) const {
  const Participant& party = parties_[side];
  LegDescription description = party.media->description(user(side), party.leg->client_host());
  description.cipher = party.leg->control_cipher();
  description.is_server = party.leg->far_end() != Leg::End::client;
  description.anonymous = hides_caller_ && side == Side::caller;
  return description;
}

}  // namespace mcptt::server
