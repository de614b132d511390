#pragma once

#include "server/participating/call_slots.hpp"
#include "server/participating/device_choice.hpp"
#include "server/participating/forwarding.hpp"
#include "server/participating/placed_calls.hpp"
#include "server/participating/pre_established_sessions.hpp"

namespace mcptt::server {

struct DeviceToRing;

// TS 24.379 11.1.1.3.2: the participating function that serves the callee.
class TerminatingFunction final : public TerminatingRole {
 public:
  TerminatingFunction(const Registry& registry, CallSlots& slots, Grants& grants, const PlacedCalls& placed,
                      AliasResolution& aliases, Forwarding& forwarding,
                      const PreEstablishedSessions& sessions)
      : registry_(registry),
        slots_(slots),
        grants_(grants),
        placed_(placed),
        aliases_(aliases),
        forwarding_(forwarding),
        sessions_(sessions) {}

  sip::Decided<CalleeLegs> reach(const McpttId& callee, const Invitation& invitation) override;
  std::optional<Holders> resolve(const AliasQuery& query, Resolved /*later*/) override {
    return aliases_.resolve(query);
  }
  std::vector<bodies::UserLoad> loads_for(const AliasQuery& query) const override {
    return aliases_.loads_for(query);
  }
  // In message_delivery.cpp.
  sip::Decided<> deliver(ServiceMessage message, Delivered delivered) override;

 private:
  sip::Decided<std::vector<ReachableDevice>> devices_to_ring(const McpttId& callee,
                                                             const policy::CallRequest& call) const;
  std::unique_ptr<CalleeLeg> leg_to(DeviceToRing callee, const Invitation& invitation);
  sip::Decided<> match_with_call(ServiceMessage& message) const;
  const policy::CallRequest* unanswered_call(const McpttId& caller, const McpttId& callee) const;

  const Registry& registry_;
  CallSlots& slots_;
  Grants& grants_;
  const PlacedCalls& placed_;
  AliasResolution& aliases_;
  Forwarding& forwarding_;
  const PreEstablishedSessions& sessions_;
};

}  // namespace mcptt::server
