#include "server/peers/routes.hpp"

#include "server/peers/alias_queries.hpp"
#include "server/peers/peer_leg.hpp"

namespace mcptt::server {

sip::Decided<const Peer*> Routes::server_of(const McpttId& user) const {
  if (is_ours(registry_.settings, registry_.directory, user)) return participating_node();
  if (const Peer* partner = partner_of(registry_.settings, registry_.directory, user)) return partner;
  return sip::refuse(sip::Warning::no_controlling_function, "no [[partner]] has the domain of " + user.str());
}

const Peer* Routes::participating_node() const {
  const auto& node = registry_.settings.participating;
  return node ? &*node : nullptr;
}

sip::Decided<CalleeLegs> Routes::reach(const McpttId& callee, const Invitation& invitation) {
  const auto server = server_of(callee);
  if (!server) return fail(server);
  if (*server == nullptr) return here_.reach(callee, invitation);
  CalleeLegs legs;
  legs.push_back(std::make_unique<PeerCallee>(registry_, **server, Towards::terminating));
  return legs;
}

std::optional<Holders> Routes::resolve(const AliasQuery& query, Resolved later) {
  const Peer* owner = partner_of(registry_.settings, query.alias);
  if (owner == nullptr) owner = participating_node();
  if (owner == nullptr) return here_.resolve(query, std::move(later));
  ask_for_holders(registry_, *owner, query, std::move(later));
  return std::nullopt;
}

sip::Decided<> Routes::deliver(ServiceMessage message, Delivered delivered) {
  const auto server = server_of(message.recipient);
  if (!server) return fail(server);
  if (*server == nullptr) return here_.deliver(std::move(message), std::move(delivered));
  send_message(registry_, **server, Towards::terminating, message, std::move(delivered));
  return {};
}

std::unique_ptr<CalleeLeg> Routes::new_leg() {
  return std::make_unique<PeerCallee>(registry_, *registry_.settings.controlling, Towards::controlling);
}

void Routes::relay(const ServiceMessage& message, Delivered delivered) {
  send_message(registry_, *registry_.settings.controlling, Towards::controlling, message,
               std::move(delivered));
}

}  // namespace mcptt::server
