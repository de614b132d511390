#include "server/peers/peer_hop.hpp"

#include "server/seam/onward.hpp"
#include "stack/sip/charging.hpp"
#include "stack/sip/content.hpp"

namespace mcptt::server {

sip::Request request_to(const Registry& registry, sip::Method method, const Peer& peer, sip::Draft draft) {
  auto request =
      registry.endpoint.new_request(method, peer.psi.str(), registry.settings.psi.str(), peer.psi.str());
  request.draft = std::move(draft);
  add_service_headers(request.draft);
  return request;
}

std::string charging_id_from(const Registry& registry, const std::string& received) {
  return received.empty() ? registry.endpoint.loop().random().token() : received;
}

sip::Refusal refusal_by(const Peer& peer, const sip::Message& response) {
  sip::Refusal refusal = as_seen_by_other_party(response);
  const bool local = response.text.empty();
  refusal.cause = "the server " + peer.psi.str() +
                  (local ? " could not be reached" : " answered " + std::to_string(response.status));
  return refusal;
}

void send_message(const Registry& registry, const Peer& peer, Towards role, const ServiceMessage& message,
                  Delivered delivered) {
  bodies::Body body{.info = message.info};
  body.info->calling_user_id = message.sender;
  if (role == Towards::controlling) {
    body.recipients = {message.recipient.str()};
  } else {
    body.info->request_uri = message.recipient;
  }
  sip::Draft draft = sip::with_content(body, asserting_our_identity(registry.settings));
  sip::add_charging_vector(draft,
                           {charging_id_from(registry, message.charging_id), registry.settings.domain});
  auto request = request_to(registry, sip::Method::message, peer, std::move(draft));
  request.max_forwards = message.max_forwards;
  registry.endpoint.client_transactions().send(
      std::move(request), peer.next_hop,
      [&peer, delivered = std::move(delivered)](const sip::Message& response, const Flow&) {
        if (response.is_provisional()) return;
        response.is_success() ? delivered({}) : delivered(tl::unexpected(refusal_by(peer, response)));
      });
}

}  // namespace mcptt::server
