#include "server/peers/peer_hop.hpp"

#include "server/seam/onward.hpp"
#include "stack/sip/charging.hpp"
#include "stack/sip/content.hpp"
#include "stack/sip/protection.hpp"

namespace mcptt::server {
namespace {

class ClearBodies final : public sip::Protection {
  sip::Decided<bodies::Body> read(const sip::Message& message) const override {
    return read_inner(message.content_type(), message.body);
  }
  sip::Decided<bodies::Body> read_inner(std::string_view content_type,
                                        std::string_view bytes) const override {
    return sip::as_content(bodies::read_body(content_type, bytes));
  }
  bodies::WrittenBody seal(const bodies::WrittenBody& body) const override { return body; }
};

}  // namespace

const std::shared_ptr<const sip::Protection>& clear_bodies() {
  static const std::shared_ptr<const sip::Protection> clear = std::make_shared<ClearBodies>();
  return clear;
}

sip::Request request_to(const Registry& registry, sip::Method method, const Peer& peer, sip::Draft draft) {
  auto request =
      registry.endpoint.new_request(method, peer.psi.str(), registry.settings.psi.str(), peer.psi.str());
  request.draft = std::move(draft);
  request.protection = clear_bodies();
  add_service_headers(request.draft);
  return request;
}

sip::Refusal refusal_by(const Peer& peer, const sip::Message& response) {
  sip::Refusal refusal = as_seen_by_other_party(response);
  // A client that hears one of these takes its own binding or key for lost.
  using enum sip::Warning;
  if (refusal.warning == user_unknown || refusal.warning == integrity_check_failed ||
      refusal.warning == undecryptable)
    refusal = {.status = 480};
  const bool local = response.text.empty();
  refusal.cause = "the server " + peer.psi.str() +
                  (local ? " could not be reached" : " answered " + std::to_string(response.status));
  return refusal;
}

std::string send_message(const Registry& registry, const Peer& peer, Towards role,
                         const ServiceMessage& message, Delivered delivered) {
  bodies::Body body{.info = message.info};
  body.info->calling_user_id = message.sender;
  if (role == Towards::controlling) {
    body.recipients = {message.recipient.str()};
  } else {
    body.info->request_uri = message.recipient;
  }
  sip::Draft draft = sip::with_content(body, asserting_our_identity(registry.settings));
  const auto icid =
      message.charging_id.empty() ? registry.endpoint.loop().random().token() : message.charging_id;
  sip::add_charging_vector(draft, {icid, registry.settings.domain});
  auto request = request_to(registry, sip::Method::message, peer, std::move(draft));
  request.max_forwards = message.max_forwards;
  return registry.endpoint.client_transactions().send(
      std::move(request), peer.next_hop,
      [&peer, delivered = std::move(delivered)](const sip::Message& response, const Flow&) {
        if (response.is_provisional()) return;
        response.is_success() ? delivered({}) : delivered(tl::unexpected(refusal_by(peer, response)));
      });
}

}  // namespace mcptt::server
