#pragma once

#include "server/peers/peer_hop.hpp"
#include "server/seam/roles.hpp"

// Who holds an alias that another server owns: a SUBSCRIBE that fetches the alias's presence once (TS 24.379
// 9A.2.2), and a NOTIFY with a tuple for each holder.
namespace mcptt::server {

void ask_for_holders(const Registry& registry, const Peer& owner, const AliasQuery& query,
                     const Resolved& resolved);
// The same question to other nodes of our cluster. `informed` gets the query with the loads that came in
// time.
void ask_for_loads(const Registry& registry, const std::vector<const Peer*>& siblings,
                   const AliasQuery& query, std::function<void(const AliasQuery&)> informed);
// Answers such a SUBSCRIBE with what `role` finds.
void tell_holders(const Registry& registry, TerminatingRole& role, const Peer& asker,
                  sip::IncomingRequest request, const bodies::Body& body);

}  // namespace mcptt::server
