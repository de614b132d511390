#pragma once

#include "server/participating/call_slots.hpp"
#include "server/participating/device_choice.hpp"
#include "server/participating/forwarding.hpp"
#include "server/participating/grants.hpp"
#include "server/participating/pre_established_sessions.hpp"

namespace mcptt::server {

struct DeviceToRing;

// TS 24.379 11.1.1.3.2: the participating function that serves the callee.
class TerminatingFunction final : public TerminatingRole {
 public:
  TerminatingFunction(const Registry& registry, CallSlots& slots, Grants& grants, Forwarding& forwarding,
                      const PreEstablishedSessions& sessions)
      : registry_(registry), slots_(slots), grants_(grants), forwarding_(forwarding), sessions_(sessions) {}

  sip::Decided<CalleeLegs> reach(const McpttId& callee, const Invitation& invitation) override;
  std::vector<policy::Holder> holders_of(const FunctionalAlias& alias) const override;
  // In message_delivery.cpp.
  sip::Decided<> deliver(ServiceMessage message, Delivered delivered) override;

 private:
  sip::Decided<std::vector<ReachableDevice>> devices_to_ring(const McpttId& callee,
                                                             const policy::CallRequest& call) const;
  std::unique_ptr<CalleeLeg> leg_to(DeviceToRing callee, const Invitation& invitation);

  const Registry& registry_;
  CallSlots& slots_;
  Grants& grants_;
  Forwarding& forwarding_;
  const PreEstablishedSessions& sessions_;
};

}  // namespace mcptt::server
