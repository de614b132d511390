#include "server/participating/client_messages.hpp"

#include "policy/redirection.hpp"
#include "server/participating/client_leg.hpp"
#include "server/registry/partners.hpp"
#include "server/trace/tracer.hpp"

namespace mcptt::server {
namespace {

using bodies::McpttInfo;
using bodies::Service;

// The call in which the transferor announced the transfer, as the target's dialog names it. A target in
// another system has told the transferor of that dialog, in its answer.
bool is_far_announcement(const ClientLeg& leg, const McpttInfo& asked) {
  const PlacedCall* placed = leg.placed();
  if (placed == nullptr || !sip::name_the_same_dialog(placed->callees_dialog(), *asked.replaces))
    return false;
  if (asked.call_to_functional_alias != true) return leg.connected_to() == asked.called_party_id;
  return placed->call().called_alias == FunctionalAlias::parse(asked.called_party_id->str());
}

void trace_message(Tracer& tracer, const sip::Message& request, const McpttId& sender,
                   const bodies::Body& body, const sip::Decided<>& outcome) {
  const auto recipient = body.recipients.size() == 1 ? McpttId::parse(body.recipients.front()) : std::nullopt;
  const McpttInfo info = body.info.value_or(McpttInfo{});
  tracer.decide({"Outgoing MESSAGE", sender, recipient.value_or(McpttId()), request.call_id,
                 info.request_type.value_or(info.response_type.value_or(""))},
                outcome);
}

}  // namespace

void ClientMessages::on_message(sip::IncomingRequest request, const bodies::Body& body) {
  const auto device = registry_.access.sender(request, body.info ? body.info->client_id : std::nullopt);
  if (!device) return registry_.endpoint.refuse(request, device.error());
  const McpttId sender = (*device)->user;
  registry_.positions.note(sender, body.location);
  const McpttInfo info = body.info.value_or(McpttInfo{});
  const bool of_a_service = !body.recipients.empty() || info.request_type || info.response_type;
  if (body.location && !of_a_service) {  // TS 24.379 clause 13
    request.respond(200);
    return;
  }

  const auto held = std::make_shared<sip::IncomingRequest>(std::move(request));
  const Delivered answer = answer_and_log(registry_.endpoint, registry_.log, held, sender, body);

  auto message = check(**device, held->message(), body);
  if (registry_.tracer.is_on())
    trace_message(registry_.tracer, held->message(), sender, body,
                  message ? sip::Decided<>() : fail(message));
  if (!message) return answer(fail(message));
  if (registry_.access.behind_core()) message->charging_id = sip::read_charging_vector(held->message()).icid;
  const bool by_hand = message->type.service == Service::forwarding && !message->type.is_response;
  auto* ringing = by_hand ? ringing_at(**device, message->recipient) : nullptr;
  const auto delivered = [this, answer, by_hand, sender,
                          caller = message->recipient](const sip::Decided<>& outcome) {
    answer(outcome);
    if (!outcome && by_hand) on_forwarding_refused(sender, caller, outcome.error());
  };
  const auto sent = controlling_.relay(std::move(*message), delivered);
  if (!sent) answer(sent);
  if (ringing == nullptr) return;
  // TS 23.379 10.7.5.2.3a steps 8a and 9. The client is now to reject the call; if it does not, we do.
  if (sent) ringing->stop(sip::refusal(sip::Warning::forwarded, "forwarded by hand"), 4s);
  if (!sent && sent.error().warning == sip::Warning::no_called_party) ringing->stop(sent.error(), 0s);
}

// The call rings on, unless the target was an alias that nobody holds.
void ClientMessages::on_forwarding_refused(const McpttId& callee, const McpttId& caller,
                                           const sip::Refusal& refusal) const {
  for (auto* leg : slots_.legs_of(callee)) {
    Ringing* stopped = leg->ringing();
    if (stopped == nullptr || !stopped->is_stopped() || stopped->call().caller != caller) continue;
    refusal.warning == sip::Warning::no_called_party ? stopped->stop(refusal, 0s) : stopped->resume();
  }
}

sip::Decided<ServiceMessage> ClientMessages::check(const Binding& device, const sip::Message& request,
                                                   const bodies::Body& body) {
  const McpttId& sender = device.user;
  if (PublicIdentity::parse(request.request_uri) != registry_.settings.psi) {
    return sip::refuse(404, "the Request-URI is no public service identity of this server");
  }
  if (!body.info) return sip::refuse(400, "Missing mcptt-info");
  const auto type = bodies::service_of(*body.info);
  if (!type) return sip::refuse(400, type.error().message);
  if (!type->is_response) {
    if (const auto may = policy::may_request(*registry_.directory.profile(sender), type->service); !may)
      return fail(may);
  }
  if (!sip::accepts_only_mcptt(request))
    return sip::refuse(403, "Accept-Contact does not name the MCPTT service");
  const auto recipient = body.recipients.size() == 1 ? McpttId::parse(body.recipients.front()) : std::nullopt;
  if (!recipient || recipient == sender) {
    return sip::refuse(sip::Warning::no_called_party, "the resource list needs one other user");
  }

  if (type->service == Service::forwarding && !type->is_response)
    return forward_by_hand(device, *recipient, *body.info);
  auto info = elements_of(*type, *body.info);
  if (!info) return fail(info);
  ServiceMessage message{.type = *type, .sender = sender, .recipient = *recipient, .info = std::move(*info)};
  if (type->service != Service::transfer || type->is_response) return message;
  return check_transfer(sender, *recipient, message.info).map([&] { return std::move(message); });
}

// TS 23.379 10.7.6.2.1 step 4, and 10.7.6.2.2 step 8
sip::Decided<> ClientMessages::check_transfer(const McpttId& sender, const McpttId& recipient,
                                              McpttInfo& asked) const {
  const auto forbid = [](std::string cause) {
    return sip::refuse(sip::Warning::no_transfer, std::move(cause));
  };
  auto allowed = policy::may_transfer_to(*registry_.directory.profile(sender), *asked.called_party_id,
                                         asked.call_to_functional_alias == true);
  if (!allowed) return allowed;
  if (slots_.connected_leg(sender, recipient) == nullptr)
    return forbid(sender.str() + " is in no call with " + recipient.str());
  if (!asked.replaces) return {};

  asked.called_party_id = announced_target(sender, asked);
  asked.call_to_functional_alias = false;
  if (asked.called_party_id) return {};
  return forbid("replaces-header-value names no call between the transferor and the target");
}

// The dialog must be the target's own, in a call with the transferor. For an alias, it also settles which
// holder.
std::optional<McpttId> ClientMessages::announced_target(const McpttId& transferor,
                                                        const McpttInfo& asked) const {
  const auto is_in_that_call = [&](const McpttId& target) {
    const auto* leg = slots_.leg_in_dialog(target, *asked.replaces);
    return leg != nullptr && leg->connected_to() == transferor;
  };
  if (asked.call_to_functional_alias == true) {
    const auto alias = *FunctionalAlias::parse(asked.called_party_id->str());
    for (const auto& holder : registry_.activations.holders_of(alias)) {
      if (is_in_that_call(holder.user)) return holder.user;
    }
  } else if (is_in_that_call(*asked.called_party_id)) {
    return asked.called_party_id;
  }
  for (const auto* leg : slots_.legs_of(transferor)) {
    const McpttId& target = leg->connected_to();
    const bool is_far = !is_ours(registry_.settings, registry_.directory, target) ||
                        registry_.bindings.is_served_elsewhere(target);
    if (is_far && is_far_announcement(*leg, asked)) return target;
  }
  return std::nullopt;
}

// TS 23.379 10.7.5.2.3a steps 8 to 10
sip::Decided<ServiceMessage> ClientMessages::forward_by_hand(const Binding& device, const McpttId& caller,
                                                             const McpttInfo& asked) {
  const auto forbid = [](std::string cause) {
    return sip::refuse(sip::Warning::no_forwarding, std::move(cause));
  };
  constexpr auto by_hand = bodies::forwarding_reason::manual_input;
  if (asked.forwarding_reason && asked.forwarding_reason != by_hand)
    return forbid("a client forwards only by manual input");
  auto target = McpttId::parse(asked.forwarding_original_target.value_or(""));
  if (!target) target = asked.forwarding_target ? asked.forwarding_target : asked.called_party_id;
  if (!target) return sip::refuse(400, "Missing forwarding-target-orig-id");

  const auto* ringing = ringing_at(device, caller);
  const auto call = ringing != nullptr ? ringing->call() : forwarding_.take_rejected(device.user, caller);
  if (!call) return forbid("no call from " + caller.str() + " rings at that device of " + device.user.str());
  if (call->first_to_answer) return forbid("a first-to-answer call is never forwarded");
  return forwarding_.request(device.user, *call, by_hand, *target, asked.call_to_functional_alias == true);
}

// Behind a core, an INVITE rings all the devices of a public identity. So it is the origin that must match.
Ringing* ClientMessages::ringing_at(const Binding& device, const McpttId& caller) const {
  for (auto* leg : slots_.legs_of(device.user)) {
    Ringing* ringing = leg->ringing();
    if (ringing == nullptr || ringing->is_stopped() || ringing->call().caller != caller) continue;
    const Binding* rung = registry_.bindings.find(device.user, leg->client());
    if (rung != nullptr && origin_of(*rung) == origin_of(device)) return ringing;
  }
  return nullptr;
}

}  // namespace mcptt::server
