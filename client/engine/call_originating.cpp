// TS 24.379 11.1.1.2.1.1, whose steps are cited. Those of 11.1.1.2.2.1 ask the same of a REFER.
#include <utility>

#include "client/engine/call.hpp"

namespace mcptt::client {
namespace {

// Steps 14a and 14b
sip::Commencement answer_mode_headers(Commencement commencement) {
  switch (commencement) {
    case Commencement::forced:
      return {.privileged = AnswerMode::automatic};
    case Commencement::automatic:
      return {.requested = AnswerMode::automatic};
    case Commencement::manual:
      return {.requested = AnswerMode::manual};
    case Commencement::callee_decides:
      break;
  }
  return {};
}

// Steps 14c, 14A to 14C, and 15
bodies::McpttInfo info_of(const Origination& call, const Settings& settings) {
  using bodies::SessionType;
  bodies::McpttInfo info{
      .session_type = call.first_to_answer ? SessionType::first_to_answer : SessionType::private_call,
      .client_id = settings.client_id,
      .user_requested_priority = call.options.priority,
      .functional_alias = call.options.as_alias};
  if (call.users.empty()) {
    info.call_to_functional_alias = true;
  } else {
    info.called_functional_alias = call.alias;
  }
  if (!call.first_to_answer) {
    info.forwarding_sequence_number =
        static_cast<unsigned>(call.immediate_hops.size() + call.other_hops.size());
  }
  if (call.redirection == Origination::Redirection::transfer) info.call_transfer = true;
  if (call.redirection == Origination::Redirection::forwarding) {
    info.call_forwarding = true;
    info.call_to_functional_alias = false;
    info.immediate_forwardings = call.immediate_hops;
    info.other_forwardings = call.other_hops;
  }
  if (call.announces_transfer) info.transfer_announced = true;
  if (call.remotely_initiated) info.remotely_initiated = true;
  return info;
}

}  // namespace

void Call::originate(Origination origination, std::unique_ptr<Leg> leg) {
  const Origination& call = origination_ = std::move(origination);
  const CallOptions& options = call.options;
  use(std::move(leg));
  state_ = State::calling;
  limit_waiting();
  if (!call.first_to_answer && !call.users.empty()) set_peer(call.users.front());

  // Step 11. Of a call to an alias or to several users, it is not yet known whom a key would be for.
  const auto keyed = call.encrypted && !call.first_to_answer && !call.users.empty() ? make_key() : Result<>();
  if (!keyed) {
    leg_.reset();
    return finish(CallFailed{id_, {.status = 488, .text = keyed.error().message}});
  }
  sip::CallSetup setup{.body = {.info = info_of(call, context_.settings())}, .replaces = call.replaces};
  bodies::Body& body = setup.body;
  // Steps 9 and 10
  for (const auto& user : call.users) body.recipients.push_back(user.str());
  if (call.users.empty()) body.recipients = {call.alias->str()};
  // Steps 12 and 13
  const bool request_floor = options.floor_control && options.request_floor;
  body.sdp = negotiation_->first_offer(options.floor_control, request_floor, call.encrypted);
  if (request_floor && context_.allows(policy::Permission::location_when_talking, true))
    body.location = call.location;
  // Step 14
  if (!call.first_to_answer) setup.commencement = answer_mode_headers(options.commencement);
  // Steps 3 and 16
  std::optional<EmergencyWish> wish;
  if (options.emergency || options.alert || emergency_.states().call == EmergencyStates::Call::granted) {
    wish = {true, options.alert, call.location};
  }
  setup.resource_priority = emergency_.add_to_request(wish, body, call.resource_priority);
  leg_->place(setup);
}

// The old leg goes first, since the new one may have its session.
void Call::originate_again() {
  leg_.reset();
  auto leg = sessions_.leg_for(origination_);
  if (!leg) return finish(CallFailed{id_, {.status = 500, .text = leg.error().message}});
  originate(std::move(origination_), std::move(*leg));
}

void Call::on_progress(int status) {
  if (!origination_.silent) context_.tell(Progress{id_, status});
}

void Call::on_answered(Reply answer) {
  const auto& info = answer.body.info;
  // Step 4
  if (origination_.first_to_answer && info && info->called_party_id) set_peer(*info->called_party_id);
  if (info) peers_dialog_ = info->replaces.value_or("");
  // The callee has answered after all, so the forwarding that it asked for has failed.
  if (std::exchange(forwarding_request_, nullptr)) {
    origination_.on_outcome.back()(false);
    origination_.on_outcome.pop_back();
  }
  // Step 2
  if (auto keyed = take_key(answer.body.sdp); !keyed) return release_for_bad_key(std::move(keyed.error()));
  origination_.encrypted = media_->is_encrypted();
  // Step 3
  emergency_.on_response(answer.outcome, info);
  // Step 1
  if (!negotiation_->take_answer(std::move(answer.body.sdp))) {
    return finish(
        CallFailed{id_, {.status = 488, .text = "the answer has no speech stream that fits the offer"}});
  }
  // Steps 3A and 5
  connect(std::move(answer.answer_state));
}

void Call::on_refused(const Reply& refusal) {
  if (forwarding_request_) return call_forwarding_target();  // 11.1.9.2.2 does not ask for a 175
  const auto& info = refusal.body.info;
  if (refusal.outcome.status == 300 && origination_.users.empty() && info && info->request_uri) {
    context_.tell(AliasResolved{id_, *origination_.alias, *info->request_uri});
    origination_.users = {*info->request_uri};
    return originate_again();
  }
  const EmergencyStates before = emergency_.states();
  emergency_.on_response(refusal.outcome, info);
  // The call claimed the priority of an emergency that has lapsed at the server meanwhile.
  if (before.call == EmergencyStates::Call::capable && before.priority != emergency_.states().priority) {
    if (before.priority == EmergencyStates::Priority::in_progress) return originate_again();
  }
  const sip::Warning warning = refusal.outcome.warning;
  if ((warning == sip::Warning::forwarded || refusal.unexplained) && !origination_.first_to_answer)
    return await_forwarding(refusal.outcome);
  // The transferred call was forced, but by the other party: this user may not force one.
  if (warning == sip::Warning::no_forced_answer &&
      origination_.redirection == Origination::Redirection::transfer &&
      std::exchange(origination_.options.commencement, Commencement::callee_decides) ==
          Commencement::forced) {
    return originate_again();
  }
  finish(CallFailed{id_, refusal.outcome}, warning);
}

void Call::on_session_unusable() {
  origination_.options.session = SessionPolicy::on_demand;
  originate_again();
}

}  // namespace mcptt::client
