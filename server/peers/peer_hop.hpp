#pragma once

#include "server/registry/partners.hpp"
#include "server/registry/registry.hpp"
#include "server/seam/service_message.hpp"

// What every request to another server has in common.
namespace mcptt::server {

inline bool is_partner(const config::Settings& settings, const Peer& peer) {
  return peer.domain != settings.domain;
}

// Another node of our cluster.
inline bool is_sibling(const config::Settings& settings, const Peer& peer) {
  const auto is_it = [&](const std::optional<Peer>& node) { return node && &*node == &peer; };
  return !is_partner(settings, peer) && !is_it(settings.controlling) && !is_it(settings.participating);
}

// Between servers only TLS protects a body, whatever the service configuration demands of clients.
const std::shared_ptr<const sip::Protection>& clear_bodies();

sip::Request request_to(const Registry& registry, sip::Method method, const Peer& peer, sip::Draft draft);
// A failure response as the user's side is to hear of it.
sip::Refusal refusal_by(const Peer& peer, const sip::Message& response);

// To a controlling function, the recipient is in a resource list; from one, in mcptt-request-uri.
enum class Towards : std::uint8_t { controlling, terminating };
// Gives the transaction's branch.
std::string send_message(const Registry& registry, const Peer& peer, Towards role,
                         const ServiceMessage& message, Delivered delivered);

}  // namespace mcptt::server
