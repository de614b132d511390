#pragma once

#include <vector>

#include "server/peers/peer_hop.hpp"

// Which server a request comes from, and for whom that server may speak.
namespace mcptt::server {

// RFC 4579 3.1: the Contact is a controlling function's.
bool is_focus(const sip::Message& request);

// Empty for a client's request. Several when partners share an address, as behind one gateway.
using Senders = std::vector<const Peer*>;
Senders servers_behind(const Registry& registry, const sip::IncomingRequest& request);
// For a request that is from none of them: whether it claims to be. A standalone server hears anyone.
bool poses_as_server(const Registry& registry, const sip::IncomingRequest& request);

// The one of them that speaks for `user`. A node of our own speaks for anyone, and a partner for its domain.
sip::Decided<const Peer*> speaker_for(const Registry& registry, const Senders& senders,
                                      const std::optional<McpttId>& user);
// A partner reaches only our users and aliases through us. That also ends any loop of routes.
sip::Decided<> may_reach(const Registry& registry, const Peer& sender, const McpttId& user);
sip::Decided<> may_reach(const Registry& registry, const Peer& sender, const FunctionalAlias& alias);
// Nor may it send one of our users to a third system, by transfer, forwarding or a remote call.
sip::Decided<> may_direct_to(const Registry& registry, const Peer& sender, const McpttId& target);

}  // namespace mcptt::server
