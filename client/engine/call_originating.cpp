// TS 24.379 11.1.1.2.1.1
#include <utility>

#include "client/engine/call.hpp"
#include "stack/sip/content.hpp"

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

void Call::originate(Origination origination) {
  const Origination& call = origination_ = std::move(origination);
  const CallOptions& options = call.options;
  state_ = State::calling;
  limit_waiting();
  if (!call.first_to_answer && !call.users.empty()) set_peer(call.users.front());
  // Steps 1, 4 and 7; then 6 and 8. The session writes the Contact of step 5.
  sip::Request request = context_.new_request(sip::Method::invite);
  sip::add_accept_contact(request.draft);
  request.draft.add("Recv-Info", sip::info_package);

  bodies::Body body{.info = info_of(call, context_.settings())};
  // Steps 9 and 10
  for (const auto& user : call.users) body.recipients.push_back(user.str());
  if (call.users.empty()) body.recipients = {call.alias->str()};
  // Steps 12 and 13
  const bool request_floor = options.floor_control && options.request_floor;
  body.sdp = negotiation_.first_offer(options.floor_control, request_floor);
  if (request_floor && context_.allows(policy::Permission::location_when_talking, true))
    body.location = call.location;
  // Step 14
  if (!call.first_to_answer) sip::add_commencement(request.draft, answer_mode_headers(options.commencement));
  if (!call.replaces.empty()) request.draft.add("Replaces", call.replaces);
  // Steps 3 and 16
  std::optional<EmergencyWish> wish;
  if (options.emergency || options.alert || emergency_.states().call == EmergencyStates::Call::granted) {
    wish = {true, options.alert, call.location};
  }
  emergency_.add_to_request(wish, body, request.draft, call.resource_priority);
  // Step 17
  request.draft = sip::with_content(body, std::move(request.draft));
  session_ = sip::Session::invite(context_.endpoint(), std::move(request), context_.settings().server,
                                  Context::contact(), *this);
}

void Call::on_progress(const sip::Message& provisional) {
  if (!origination_.silent) context_.tell(Progress{id_, provisional.status});
}

void Call::on_answered(const sip::Message& response) {
  auto body = sip::read_content(response).value_or(bodies::Body{});
  // Step 4
  if (origination_.first_to_answer && body.info && body.info->called_party_id)
    set_peer(*body.info->called_party_id);
  if (body.info) peers_dialog_ = body.info->replaces.value_or("");
  // The callee has answered after all, so the forwarding that it asked for has failed.
  if (std::exchange(forwarding_request_, nullptr)) {
    origination_.on_outcome.back()(false);
    origination_.on_outcome.pop_back();
  }
  // Step 3
  emergency_.on_response(response, body.info);
  // Step 1
  if (!negotiation_.take_answer(std::move(body.sdp))) {
    return finish(
        CallFailed{id_, {.status = 488, .text = "the answer has no speech stream that fits the offer"}});
  }
  media_->open_nat();
  // Steps 3A and 5
  connect(std::string(response.token("P-Answer-State")));
}

void Call::on_refused(const sip::Message& response) {
  if (forwarding_request_) return call_forwarding_target();  // 11.1.9.2.2 does not ask for a 175
  const auto info = sip::read_content(response).value_or(bodies::Body{}).info;
  if (response.status == 300 && origination_.users.empty() && info && info->request_uri) {
    context_.tell(AliasResolved{id_, *origination_.alias, *info->request_uri});
    origination_.users = {*info->request_uri};
    return originate(std::move(origination_));
  }
  const EmergencyStates before = emergency_.states();
  emergency_.on_response(response, info);
  // The call claimed the priority of an emergency that has lapsed at the server meanwhile.
  if (before.call == EmergencyStates::Call::capable && before.priority != emergency_.states().priority) {
    if (before.priority == EmergencyStates::Priority::in_progress) return originate(std::move(origination_));
  }
  sip::Refusal refusal = sip::read_refusal(response);
  const sip::Warning warning = refusal.warning;
  if (warning == sip::Warning::forwarded && !origination_.first_to_answer)
    return on_forwarded(std::move(refusal));
  // The transferred call was forced, but by the other party: this user may not force one.
  if (warning == sip::Warning::no_forced_answer &&
      origination_.redirection == Origination::Redirection::transfer &&
      std::exchange(origination_.options.commencement, Commencement::callee_decides) ==
          Commencement::forced) {
    return originate(std::move(origination_));
  }
  finish(CallFailed{id_, std::move(refusal)}, warning);
}

}  // namespace mcptt::client
