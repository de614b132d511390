#include "server/peers/peer_trust.hpp"

#include <algorithm>
#include <functional>

#include "server/peers/members.hpp"
#include "stack/base/text.hpp"
#include "stack/sip/protection.hpp"

namespace mcptt::server {
namespace {

bool asserts(const sip::Message& request, const PublicIdentity& identity) {
  const auto& asserted = request.asserted_identities;
  return std::any_of(asserted.begin(), asserted.end(),
                     [&](const sip::NameAddress& one) { return PublicIdentity::parse(one.uri) == identity; });
}

auto named_in(const sip::Message& request) {
  return [&request](const Peer* peer) { return asserts(request, peer->psi); };
}

// A server names the sender in the body. It is read here only for a request from nobody who is logged on.
std::optional<McpttId> named_sender(const sip::Message& request) {
  if (request.method == sip::Method::register_ || request.method == sip::Method::publish) return std::nullopt;
  const auto body = clear_bodies()->read(request);
  return body && body->info ? body->info->calling_user_id : std::nullopt;
}

// Clients too may send from a peer's address: through a core that carries both, or beside a standalone
// server in a lab.
bool comes_from(const Registry& registry, const Peer& peer, const sip::IncomingRequest& request) {
  if (!is_within(request.flow().remote.host, peer.trusted)) return false;
  const sip::Message& message = request.message();
  if (registry.access.behind_core())
    return !registry.access.is_core(request.flow()) || asserts(message, peer.psi);
  return registry.bindings.at(request.flow()).empty() &&
         (is_focus(message) || !message.asserted_identities.empty() || named_sender(message));
}

tl::unexpected<sip::Refusal> refuse_transit(const Peer& sender, const std::string& target) {
  return tl::unexpected(sip::Refusal{403, sip::Warning::function_not_allowed,
                                     "function not allowed due to a target in another system",
                                     sender.domain + " asked for " + target});
}

}  // namespace

bool is_focus(const sip::Message& request) {
  return request.contact && find_parameter(request.contact->parameters, "isfocus");
}

Senders servers_behind(const Registry& registry, const sip::IncomingRequest& request) {
  if (const auto& sibling = request.sibling()) {
    const auto* member = request.is_forwarded() ? nullptr : registry.members.at(*sibling);
    return member != nullptr ? Senders{&member->peer} : Senders{};
  }
  Senders senders = registry.settings.peers();
  std::erase_if(senders, [&](const Peer* peer) { return !comes_from(registry, *peer, request); });
  if (senders.size() < 2) return senders;
  // At a shared address only the core's word tells a node of ours from a partner, who is trusted less.
  const auto is_node = [&](const Peer* peer) { return !is_partner(registry.settings, *peer); };
  if (!std::ranges::all_of(senders, is_node)) std::erase_if(senders, is_node);
  const auto is_named = named_in(request.message());
  if (std::ranges::any_of(senders, is_named)) std::erase_if(senders, std::not_fn(is_named));
  return senders;
}

bool poses_as_server(const Registry& registry, const sip::IncomingRequest& request) {
  const sip::Message& message = request.message();
  if (registry.access.behind_core())
    return is_focus(message) && registry.access.devices_of_sender(request).empty();
  if (!registry.bindings.at(request.flow()).empty()) return false;
  if (is_focus(message) || std::ranges::any_of(registry.settings.peers(), named_in(message))) return true;
  const auto sender = named_sender(message);
  return sender && !is_ours(registry.settings, registry.directory, *sender);
}

sip::Decided<const Peer*> speaker_for(const Registry& registry, const Senders& senders,
                                      const std::optional<McpttId>& user) {
  if (!user) return sip::refuse(400, "Missing mcptt-calling-user-id");
  if (!is_partner(registry.settings, *senders.front())) return senders.front();
  const Peer* partner = partner_of(registry.settings, registry.directory, *user);
  if (std::find(senders.begin(), senders.end(), partner) != senders.end()) return partner;
  return tl::unexpected(sip::Refusal{403, sip::Warning::function_not_allowed,
                                     "function not allowed due to a sender outside the partner's domain",
                                     senders.front()->domain + " spoke for " + user->str()});
}

sip::Decided<> may_reach(const Registry& registry, const Peer& sender, const McpttId& user) {
  if (!is_partner(registry.settings, sender) ||
      partner_of(registry.settings, registry.directory, user) == nullptr)
    return {};
  return refuse_transit(sender, user.str());
}

sip::Decided<> may_reach(const Registry& registry, const Peer& sender, const FunctionalAlias& alias) {
  if (!is_partner(registry.settings, sender) || partner_of(registry.settings, alias) == nullptr) return {};
  return refuse_transit(sender, alias.str());
}

sip::Decided<> may_direct_to(const Registry& registry, const Peer& sender, const McpttId& target) {
  if (partner_of(registry.settings, registry.directory, target) == &sender) return {};
  return may_reach(registry, sender, target);
}

}  // namespace mcptt::server
