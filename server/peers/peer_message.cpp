// A MESSAGE of one of the services, from another server.
#include "server/peers/peer_requests.hpp"
#include "stack/sip/charging.hpp"

namespace mcptt::server {

void PeerRequests::on_message(const Senders& senders, sip::IncomingRequest request,
                              const bodies::Body& body) {
  const auto held = std::make_shared<sip::IncomingRequest>(std::move(request));
  const auto sender = body.info ? body.info->calling_user_id : std::nullopt;
  const Delivered answer =
      answer_and_log(registry_.endpoint, registry_.log, held, sender.value_or(McpttId()), body);
  auto message = check_message(senders, held->message(), body);
  if (!message) return answer(fail(message));
  if (const auto sent = controlling_.relay(std::move(*message), answer); !sent) answer(sent);
}

sip::Decided<ServiceMessage> PeerRequests::check_message(const Senders& senders, const sip::Message& request,
                                                         const bodies::Body& body) const {
  if (!body.info) return sip::refuse(400, "Missing mcptt-info");
  const bodies::McpttInfo& given = *body.info;
  const auto peer = speaker_for(registry_, senders, given.calling_user_id);
  if (!peer) return fail(peer);
  const auto type = bodies::service_of(given);
  if (!type) return sip::refuse(400, type.error().message);
  // A controlling function may leave the list in, beside the mcptt-request-uri that it makes of it.
  if (const auto role = role_for(**peer, !given.request_uri); !role) return fail(role);
  auto recipient = given.request_uri;
  if (!recipient && body.recipients.size() == 1) recipient = McpttId::parse(body.recipients.front());
  if (!recipient || recipient == given.calling_user_id)
    return sip::refuse(sip::Warning::no_called_party, "the request needs one other user");
  if (const auto allowed = may_reach(registry_, **peer, *recipient); !allowed) return fail(allowed);

  auto info = elements_of(*type, given);
  if (!info) return fail(info);
  const bool from_partner = is_partner(registry_.settings, **peer);
  if (!type->is_response && info->called_party_id) {
    if (const auto allowed = may_direct_to(registry_, **peer, *info->called_party_id); !allowed)
      return fail(allowed);
  }
  if (!type->is_response && type->service == bodies::Service::forwarding) {
    info->forwarded_by = given.calling_user_id;
    auto& alias = info->forwarded_by_alias;
    if (alias && from_partner && partner_of(registry_.settings, *alias) != *peer) alias.reset();
  }
  return ServiceMessage{.type = *type,
                        .sender = *given.calling_user_id,
                        .recipient = *recipient,
                        .info = std::move(*info),
                        .from_peer = true,
                        .from_sibling = is_sibling(registry_.settings, **peer),
                        .charging_id = sip::read_charging_vector(request).icid,
                        .max_forwards = request.max_forwards.value_or(70) - 1};
}

}  // namespace mcptt::server
