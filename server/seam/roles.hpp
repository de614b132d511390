#pragma once

#include <memory>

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

// TS 24.379 11.1.1.4.2 steps 8a and 12: a question to whoever owns a functional alias.
struct AliasQuery {
  FunctionalAlias alias;
  bool everyone = false;                     // or else the one holder whom the owner's rule picks
  McpttId caller;                            // who will call, and whose position counts; never picked
  McpttId redirector;                        // never picked either; may be empty
  std::optional<bodies::Location> location;  // that came with the call
  std::vector<bodies::UserLoad> loads;       // from the other nodes of a cluster
};
// The longest held first, and at least one.
using Holders = sip::Decided<std::vector<McpttId>>;
using Resolved = std::function<void(Holders)>;

class TerminatingRole {
 public:
  // A leg for each device to be rung, ready to invite it, unless the callee's side refuses the call.
  virtual sip::Decided<CalleeLegs> reach(const McpttId& callee, const Invitation& invitation) = 0;
  // Nothing when another server must be asked. Then `later` gets the answer.
  virtual std::optional<Holders> resolve(const AliasQuery& query, Resolved later) = 0;
  // Of the holders and the caller whom this node serves, for another node that is to pick a holder.
  virtual std::vector<bodies::UserLoad> loads_for(const AliasQuery& query) const = 0;
  virtual sip::Decided<> deliver(ServiceMessage message, Delivered delivered) = 0;

 protected:
  ~TerminatingRole() = default;
};

// The controlling role, as a node that lacks it reaches it.
class ControllingNode {
 public:
  // Its invitation names all the targets, or the alias.
  virtual std::unique_ptr<CalleeLeg> new_leg() = 0;
  virtual void relay(const ServiceMessage& message, Delivered delivered) = 0;

 protected:
  ~ControllingNode() = default;
};

}  // namespace mcptt::server
