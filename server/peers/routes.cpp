#include "server/peers/routes.hpp"

#include <algorithm>

#include "server/peers/alias_queries.hpp"
#include "server/peers/members.hpp"
#include "server/peers/peer_leg.hpp"

namespace mcptt::server {

sip::Decided<const Peer*> Routes::server_of(const McpttId& user, bool from_sibling) const {
  if (is_ours(registry_.settings, registry_.directory, user)) {
    const auto* sibling = from_sibling ? nullptr : registry_.members.serving(user);
    return sibling != nullptr ? &sibling->peer : participating_node();
  }
  if (const Peer* partner = partner_of(registry_.settings, registry_.directory, user)) return partner;
  return sip::refuse(sip::Warning::no_controlling_function, "no [[partner]] has the domain of " + user.str());
}

const Peer* Routes::participating_node() const {
  const auto& node = registry_.settings.participating;
  return node ? &*node : nullptr;
}

sip::Decided<CalleeLegs> Routes::reach(const McpttId& callee, const Invitation& invitation) {
  const auto server = server_of(callee, invitation.from_sibling || invitation.trial);
  if (!server) return fail(server);
  if (*server == nullptr) return here_.reach(callee, invitation);
  CalleeLegs legs;
  legs.push_back(std::make_unique<PeerCallee>(registry_, **server, Towards::terminating));
  return legs;
}

std::optional<Holders> Routes::resolve(const AliasQuery& query, Resolved later) {
  const Peer* owner = partner_of(registry_.settings, query.alias);
  if (owner == nullptr) owner = participating_node();
  if (owner != nullptr) {
    ask_for_holders(registry_, *owner, query, later);
    return std::nullopt;
  }
  const auto siblings = siblings_to_ask(query);
  if (siblings.empty()) return here_.resolve(query, std::move(later));
  ask_for_loads(registry_, siblings, query, [this, later = std::move(later)](const AliasQuery& informed) {
    later(*here_.resolve(informed, {}));
  });
  return std::nullopt;
}

// Every node knows who holds an alias, but only a user's own node knows how busy that user is, and where.
std::vector<const Peer*> Routes::siblings_to_ask(const AliasQuery& query) const {
  std::vector<const Peer*> siblings;
  const auto holders = registry_.activations.holders_of(query.alias);
  if (query.everyone || holders.size() < 2) return siblings;
  const auto add_node_of = [&](const McpttId& user) {
    const auto* node = registry_.members.serving(user);
    if (node != nullptr && std::ranges::find(siblings, &node->peer) == siblings.end())
      siblings.push_back(&node->peer);
  };
  add_node_of(query.caller);
  for (const auto& holder : holders) add_node_of(holder.user);
  return siblings;
}

sip::Decided<> Routes::deliver(ServiceMessage message, Delivered delivered) {
  const auto server = server_of(message.recipient, message.from_sibling);
  if (!server) return fail(server);
  if (*server == nullptr) return here_.deliver(std::move(message), std::move(delivered));
  if (is_sibling(registry_.settings, **server) && registry_.access.behind_core()) {
    deliver_by_sibling(**server, message, std::move(delivered));
  } else {
    send_message(registry_, **server, Towards::terminating, message, std::move(delivered));
  }
  return {};
}

// If that node falls silent first, the recipient is adopted and gets the message from here. The transaction
// holds the watch, so either ends with the other.
void Routes::deliver_by_sibling(const Peer& sibling, const ServiceMessage& message, Delivered delivered) {
  const auto branch = std::make_shared<std::string>();
  const auto take_over = [this, branch, message, delivered](Pulse::State) {
    registry_.endpoint.client_transactions().forget(*branch);
    if (const auto sent = deliver(message, delivered); !sent) delivered(sent);
  };
  auto watch =
      std::make_shared<std::optional<Pulse::Watch>>(std::in_place, registry_.pulses.of(sibling), take_over);
  *branch = send_message(
      registry_, sibling, Towards::terminating, message,
      [watch = std::move(watch), delivered = std::move(delivered)](const sip::Decided<>& outcome) {
        watch->reset();
        delivered(outcome);
      });
}

std::unique_ptr<CalleeLeg> Routes::new_leg() {
  return std::make_unique<PeerCallee>(registry_, *registry_.settings.controlling, Towards::controlling);
}

void Routes::relay(const ServiceMessage& message, Delivered delivered) {
  send_message(registry_, *registry_.settings.controlling, Towards::controlling, message,
               std::move(delivered));
}

}  // namespace mcptt::server
