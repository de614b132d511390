#pragma once

#include "server/participating/call_slots.hpp"
#include "server/registry/registry.hpp"
#include "server/seam/roles.hpp"

namespace mcptt::server {

// TS 24.379 11.1.1.3.2: the participating function that serves the callee.
class TerminatingFunction final : public TerminatingRole {
 public:
  TerminatingFunction(const Registry& registry, CallSlots& slots) : registry_(registry), slots_(slots) {}

  sip::Decided<std::unique_ptr<CalleeLeg>> reach(const McpttId& callee,
                                                 const Invitation& invitation) override;

 private:
  // The designated device if it can be reached, else the latest authorised that can.
  const Binding* choose_device(const McpttId& callee) const;

  const Registry& registry_;
  CallSlots& slots_;
};

}  // namespace mcptt::server
