#pragma once

#include "server/participating/call_slots.hpp"
#include "server/participating/grants.hpp"
#include "server/records/call_journal.hpp"
#include "server/registry/registry.hpp"
#include "server/seam/roles.hpp"

namespace mcptt::server {

// TS 24.379 11.1.1.3.1.1: the participating function that serves the caller.
class OriginatingFunction {
 public:
  OriginatingFunction(const Registry& registry, CallSlots& slots, Grants& grants,
                      ControllingRole& controlling, CallJournal& journal)
      : registry_(registry), slots_(slots), grants_(grants), controlling_(controlling), journal_(journal) {}

  void on_invite(sip::IncomingRequest request);
  // What would become of a plain call at this function. It changes nothing.
  sip::Decided<> would_allow(const McpttId& caller, const McpttId& callee) const;

 private:
  // Fills in `invitation` as far as the checks get, and gives the caller's device.
  sip::Decided<const Binding*> check(const sip::IncomingRequest& request, Invitation& invitation) const;
  sip::Decided<> authorise(policy::CallRequest& call, const bodies::Body& body) const;
  void read_aliases(policy::CallRequest& call, const bodies::McpttInfo& info) const;
  void read_claims(policy::CallRequest& call, const bodies::McpttInfo& info) const;
  sip::Decided<> within_call_limit(const McpttId& caller) const;

  const Registry& registry_;
  CallSlots& slots_;
  Grants& grants_;
  ControllingRole& controlling_;
  CallJournal& journal_;
};

}  // namespace mcptt::server
