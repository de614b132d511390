#include "server/participating/client_messages.hpp"

#include "policy/redirection.hpp"
#include "server/participating/client_leg.hpp"

namespace mcptt::server {
namespace {

using bodies::McpttInfo;
using bodies::Service;

McpttInfo onward_response(Service service, const McpttInfo& given) {
  auto info =
      bodies::service_response(service, given.called_party_id, bodies::reports_success(given, service));
  if (given.response_type) info.response_type = given.response_type;  // forwarding has two spellings
  return info;
}

sip::Decided<McpttInfo> onward_request(Service service, const McpttInfo& given) {
  auto info = bodies::service_request(service);
  if (service == Service::call_back) {
    info.urgency = given.urgency;
    info.time_of_request = given.time_of_request;
  } else if (service == Service::remote_call) {
    if (!given.called_party_id) return sip::refuse(400, "Missing mcptt-called-party-id");
    info.called_party_id = given.called_party_id;
    info.notify_remote_user = given.notify_remote_user;
    info.remote_commencement = given.remote_commencement;
    info.remote_priority = given.remote_priority;
  }
  return info;
}

Delivered answer_and_log(const Registry& registry, const std::shared_ptr<sip::IncomingRequest>& request,
                         const LogLine& about) {
  return [&registry, request, line = about](const sip::Decided<>& outcome) mutable {
    outcome ? void(request->respond(200)) : registry.endpoint.refuse(*request, outcome.error());
    line.add("status", outcome ? 200 : outcome.error().status);
    registry.log.write(Severity::info, outcome ? line : line.add("reason", outcome.error().explain()));
  };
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

  LogLine line("message");
  line.add("type", info.request_type.value_or(info.response_type.value_or(""))).add("sender", sender.str());
  line.add("recipient", body.recipients.empty() ? "" : body.recipients.front());
  const auto held = std::make_shared<sip::IncomingRequest>(std::move(request));
  const Delivered answer = answer_and_log(registry_, held, line);

  auto message = check(**device, held->message(), body);
  if (!message) return answer(fail(message));
  const bool by_hand = message->type.service == Service::forwarding && !message->type.is_response;
  auto* ringing = by_hand ? ringing_at(**device, message->recipient) : nullptr;
  const auto delivered = [this, answer, by_hand, sender,
                          caller = message->recipient](const sip::Decided<>& outcome) {
    answer(outcome);
    if (outcome || !by_hand) return;
    for (auto* leg : slots_.legs_of(sender)) {
      Ringing* stopped = leg->ringing();
      if (stopped != nullptr && stopped->is_stopped() && stopped->call().caller == caller) stopped->resume();
    }
  };
  const auto sent = controlling_.relay(std::move(*message), delivered);
  if (!sent) answer(sent);
  if (ringing == nullptr) return;
  // TS 23.379 10.7.5.2.3a steps 8a and 9. The client is now to reject the call; if it does not, we do.
  if (sent) ringing->stop(sip::refusal(sip::Warning::forwarded, "forwarded by hand"), 4s);
  if (!sent && sent.error().warning == sip::Warning::no_called_party) ringing->stop(sent.error(), 0s);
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

  ServiceMessage message{.type = *type, .sender = sender, .recipient = *recipient};
  const auto* leg = type->service == Service::transfer ? slots_.connected_leg(*recipient, sender) : nullptr;
  if (leg != nullptr) message.device = leg->client();
  if (type->is_response) {
    message.info = onward_response(type->service, *body.info);
    return message;
  }
  if (type->service == Service::transfer) return transfer(std::move(message), *body.info);
  if (type->service == Service::forwarding) return forward_by_hand(device, *recipient, *body.info);
  return onward_request(type->service, *body.info).map([&](McpttInfo info) {
    message.info = std::move(info);
    return std::move(message);
  });
}

// TS 23.379 10.7.6.2.1 step 4, and 10.7.6.2.2 step 8
sip::Decided<ServiceMessage> ClientMessages::transfer(ServiceMessage message, const McpttInfo& asked) const {
  const auto forbid = [](std::string cause) {
    return sip::refuse(sip::Warning::no_transfer, std::move(cause));
  };
  if (!asked.called_party_id) return sip::refuse(400, "Missing mcptt-called-party-id");
  const bool is_alias = asked.call_to_functional_alias == true;
  const auto allowed =
      policy::may_transfer_to(*registry_.directory.profile(message.sender), *asked.called_party_id, is_alias);
  if (!allowed) return fail(allowed);
  if (slots_.connected_leg(message.sender, message.recipient) == nullptr) {
    return forbid(message.sender.str() + " is in no call with " + message.recipient.str());
  }
  message.position = registry_.positions.of(message.recipient);
  message.info = bodies::service_request(Service::transfer);
  message.info.called_party_id = asked.called_party_id;
  message.info.call_to_functional_alias = is_alias;
  if (!asked.replaces) return message;

  // The dialog must be the target's own, in a call with the transferor. For an alias, it also settles which
  // holder.
  std::vector<McpttId> targets;
  if (!is_alias) targets.push_back(*asked.called_party_id);
  for (const auto& holder :
       registry_.activations.holders_of(*FunctionalAlias::parse(asked.called_party_id->str()))) {
    if (is_alias) targets.push_back(holder.user);
  }
  for (const auto& target : targets) {
    const auto* leg = slots_.leg_in_dialog(target, *asked.replaces);
    if (leg == nullptr || leg->connected_to() != message.sender) continue;
    message.info.called_party_id = target;
    message.info.call_to_functional_alias = false;
    message.info.replaces = asked.replaces;
    return message;
  }
  return forbid("replaces-header-value names no call between the transferor and the target");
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
