#pragma once

#include "server/peers/peer_hop.hpp"
#include "server/seam/roles.hpp"

// Who holds an alias that another server owns: a SUBSCRIBE that fetches the alias's presence once (TS 24.379
// 9A.2.2), and a NOTIFY with a tuple for each holder.
namespace mcptt::server {

void ask_for_holders(const Registry& registry, const Peer& owner, const AliasQuery& query, Resolved resolved);
// Answers such a SUBSCRIBE with what `role` finds.
void tell_holders(const Registry& registry, TerminatingRole& role, const Peer& asker,
                  sip::IncomingRequest request, const bodies::Body& body);

}  // namespace mcptt::server
