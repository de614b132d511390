#pragma once

#include "server/participating/call_slots.hpp"
#include "server/participating/device_choice.hpp"
#include "server/participating/forwarding.hpp"
#include "server/participating/grants.hpp"

namespace mcptt::server {

// TS 24.379 11.1.1.3.2: the participating function that serves the callee.
class TerminatingFunction final : public TerminatingRole {
 public:
  TerminatingFunction(const Registry& registry, CallSlots& slots, Grants& grants, Forwarding& forwarding)
      : registry_(registry), slots_(slots), grants_(grants), forwarding_(forwarding) {}

  sip::Decided<CalleeLegs> reach(const McpttId& callee, const Invitation& invitation) override;
  std::vector<policy::Holder> holders_of(const FunctionalAlias& alias) const override;
  // In message_delivery.cpp.
  sip::Decided<> deliver(ServiceMessage message, Delivered delivered) override;

 private:
  sip::Decided<std::vector<ReachableDevice>> devices_to_ring(const McpttId& callee,
                                                             const policy::CallRequest& call) const;

  const Registry& registry_;
  CallSlots& slots_;
  Grants& grants_;
  Forwarding& forwarding_;
};

}  // namespace mcptt::server
