#pragma once

#include "server/peers/peer_hop.hpp"
#include "server/seam/roles.hpp"

namespace mcptt::server {

// The seam towards the callee: a function call for a user of this node, and SIP for one of another node or of
// a partner system.
class Routes final : public TerminatingRole, public ControllingNode {
 public:
  Routes(const Registry& registry, TerminatingRole& here) : registry_(registry), here_(here) {}

  sip::Decided<CalleeLegs> reach(const McpttId& callee, const Invitation& invitation) override;
  std::optional<Holders> resolve(const AliasQuery& query, Resolved later) override;
  std::vector<bodies::UserLoad> loads_for(const AliasQuery& query) const override {
    return here_.loads_for(query);
  }
  sip::Decided<> deliver(ServiceMessage message, Delivered delivered) override;

  std::unique_ptr<CalleeLeg> new_leg() override;
  void relay(const ServiceMessage& message, Delivered delivered) override;

 private:
  // Null for this node.
  sip::Decided<const Peer*> server_of(const McpttId& user, bool from_sibling) const;
  void deliver_by_sibling(const Peer& sibling, const ServiceMessage& message, Delivered delivered);
  const Peer* participating_node() const;
  std::vector<const Peer*> siblings_to_ask(const AliasQuery& query) const;

  const Registry& registry_;
  TerminatingRole& here_;
};

}  // namespace mcptt::server
