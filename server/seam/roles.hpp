#pragma once

#include <memory>

#include "policy/alias_holders.hpp"
#include "server/seam/leg.hpp"
#include "server/seam/service_message.hpp"

// A call passes three roles: originating participating, controlling, terminating participating. Each knows
// the next only through these interfaces.
namespace mcptt::server {

class ControllingRole {
 public:
  // Takes over the call, and with it the answer to the caller and the call's record.
  virtual void take_call(Invitation invitation, std::unique_ptr<CallerLeg> caller) = 0;
  virtual std::size_t calls() const = 0;
  virtual sip::Decided<> relay(ServiceMessage message, Delivered delivered) = 0;

 protected:
  ~ControllingRole() = default;
};

using CalleeLegs = std::vector<std::unique_ptr<CalleeLeg>>;

class TerminatingRole {
 public:
  // A leg for each device to be rung, ready to invite it, unless the callee's side refuses the call.
  virtual sip::Decided<CalleeLegs> reach(const McpttId& callee, const Invitation& invitation) = 0;
  // The longest held first.
  virtual std::vector<policy::Holder> holders_of(const FunctionalAlias& alias) const = 0;
  virtual sip::Decided<> deliver(ServiceMessage message, Delivered delivered) = 0;

 protected:
  ~TerminatingRole() = default;
};

}  // namespace mcptt::server
