#pragma once

#include "server/participating/call_slots.hpp"
#include "server/registry/registry.hpp"
#include "server/seam/roles.hpp"

namespace mcptt::server {

// TS 24.379 11.1.1.3.2: the participating function that serves the callee.
class TerminatingFunction final : public TerminatingRole {
 public:
  TerminatingFunction(const Registry& registry, CallSlots& slots) : registry_(registry), slots_(slots) {}

  sip::Decided<CalleeLegs> reach(const McpttId& callee, const Invitation& invitation) override;
  std::vector<policy::Holder> holders_of(const FunctionalAlias& alias) const override;

 private:
  const Registry& registry_;
  CallSlots& slots_;
};

}  // namespace mcptt::server
