#pragma once

#include "server/participating/call_slots.hpp"
#include "server/participating/ringing.hpp"
#include "stack/bodies/body.hpp"

namespace mcptt::server {

// The MESSAGE requests that clients send to their participating function (TS 24.379 11.1.5 and 11.1.7 to
// 11.1.9).
class ClientMessages {
 public:
  ClientMessages(const Registry& registry, const CallSlots& slots, Forwarding& forwarding,
                 ControllingRole& controlling)
      : registry_(registry), slots_(slots), forwarding_(forwarding), controlling_(controlling) {}

  void on_message(sip::IncomingRequest request, const bodies::Body& body);

 private:
  void on_forwarding_refused(const McpttId& callee, const McpttId& caller, const sip::Refusal& refusal) const;
  sip::Decided<ServiceMessage> check(const Binding& device, const sip::Message& request,
                                     const bodies::Body& body);
  sip::Decided<> check_transfer(const McpttId& sender, const McpttId& recipient,
                                bodies::McpttInfo& asked) const;
  std::optional<McpttId> announced_target(const McpttId& transferor, const bodies::McpttInfo& asked) const;
  sip::Decided<ServiceMessage> forward_by_hand(const Binding& device, const McpttId& caller,
                                               const bodies::McpttInfo& asked);
  Ringing* ringing_at(const Binding& device, const McpttId& caller) const;

  const Registry& registry_;
  const CallSlots& slots_;
  Forwarding& forwarding_;
  ControllingRole& controlling_;
};

}  // namespace mcptt::server
