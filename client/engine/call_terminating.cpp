// TS 24.379 11.1.1.2.1.2. The engine has done steps 1 and 2.
#include <algorithm>

#include "client/engine/call.hpp"

namespace mcptt::client {
namespace {

std::vector<McpttId> forwarders_in(const bodies::McpttInfo& info) {
  auto hops = info.immediate_forwardings.value_or(bodies::ForwardingList{});
  if (const auto& others = info.other_forwardings) hops.insert(hops.end(), others->begin(), others->end());
  std::stable_sort(hops.begin(), hops.end(),
                   [](const auto& a, const auto& b) { return a.sequence_number < b.sequence_number; });
  std::vector<McpttId> users;
  users.reserve(hops.size());
  for (const auto& hop : hops) users.push_back(hop.by.value_or(hop.user));
  return users;
}

}  // namespace

sip::Refusal as_the_user_gives_it(const Context& context, sip::Refusal refusal) {
  if (context.allows(policy::Permission::failure_restriction, false)) return {.status = 480};
  return refusal;
}

void Call::terminate(sip::CallSetup call, std::unique_ptr<Leg> leg, std::optional<CallId> replaces) {
  use(std::move(leg));
  bodies::Body& body = call.body;
  const sip::Commencement& asked = call.commencement;
  const bodies::McpttInfo info = body.info.value_or(bodies::McpttInfo{});
  const bool first_to_answer = info.session_type == bodies::SessionType::first_to_answer;
  // Steps 6, 7 and 7A
  set_peer(info.calling_user_id.value_or(McpttId()));
  // Step 4. In a first-to-answer call the key is ours to make.
  side_ = media::Side::callee;
  const bool secure = body.sdp->speech->secure;
  origination_.encrypted = secure && !first_to_answer;
  if (const auto keyed = take_key(body.sdp); !keyed) {
    origination_.silent = true;
    return reject(keyed.error());
  }
  const IncomingCall incoming{
      .call = id_,
      .caller = peer_,
      .ringing = !replaces && leg_->can_ring() && (first_to_answer || !answers_at_once(asked)),
      .forced = asked.forced(),
      .priority = info.user_requested_priority,
      .resource_priority = std::move(call.resource_priority),
      .location = body.location ? body.location->coordinates : std::nullopt,
      .first_to_answer = first_to_answer,
      .emergency = info.emergency == true,
      .alert = info.alert == true,
      .callers_alias = info.functional_alias,
      .called_alias = info.called_functional_alias,
      .transferred = info.call_transfer == true,
      .remotely_initiated = info.remotely_initiated == true,
      .forwarded_by = forwarders_in(info),
      .replaces = replaces,
      .encrypted = secure || media_->is_encrypted()};
  origination_ = {
      .alias = info.called_functional_alias,
      .first_to_answer = first_to_answer,
      .options = {.commencement = asked.forced() ? Commencement::forced : Commencement::callee_decides},
      .encrypted = incoming.encrypted};
  names_dialog_ = info.transfer_announced == true;
  context_.tell(incoming);
  // Step 3
  emergency_.on_request(body);
  // Step 8d
  if (first_to_answer)
    limit_.start(context_.settings().first_to_answer_ring_time, [this] { reject({.status = 480}); });

  state_ = State::ringing;
  ringing_offer_ = std::move(body.sdp);
  if (incoming.ringing) return leg_->ring();  // 6.2.3.2.1
  answer();                                   // 6.2.3.1.1
}

// Steps 9 and 10
bool Call::answers_at_once(const sip::Commencement& asked) const {
  const Settings& settings = context_.settings();
  if (asked.privileged) return asked.forced();
  if (asked.requested == AnswerMode::manual) return false;
  return settings.answer_mode == AnswerMode::automatic || (asked.requested && settings.yield_to_automatic);
}

Result<> Call::answer() {
  if (state_ != State::ringing) return fail("the call is not ringing");
  // Step 5
  if (auto keyed = origination_.encrypted && !media_->is_encrypted() ? make_key() : Result<>(); !keyed)
    return keyed;
  bodies::Body body{.sdp = negotiation_->answer(std::move(*ringing_offer_), false)};
  if (const auto own = names_dialog_ ? leg_->own_dialog() : std::nullopt)
    body.info = {.replaces = own->to_string()};
  leg_->answer(body);
  ringing_offer_.reset();
  connect({});
  return {};
}

Result<> Call::decline() {
  if (state_ != State::ringing) return fail("the call is not ringing");
  reject(as_the_user_gives_it(context_, sip::refusal(sip::Warning::declined)));
  return {};
}

void Call::reject(const sip::Refusal& refusal) {
  leg_->refuse(refusal);
  finish(CallEnded{id_, CallEnded::By::us});
}

}  // namespace mcptt::client
