#pragma once

#include "server/participating/call_slots.hpp"
#include "server/participating/placed_calls.hpp"
#include "server/participating/pre_established_sessions.hpp"
#include "server/records/call_journal.hpp"
#include "server/registry/registry.hpp"
#include "server/seam/roles.hpp"
#include "stack/sip/call_setup.hpp"

namespace mcptt::server {

// TS 24.379 11.1.1.3.1.1: the participating function that serves the caller.
class OriginatingFunction {
 public:
  OriginatingFunction(const Registry& registry, CallSlots& slots, Grants& grants, PlacedCalls& placed,
                      PreEstablishedSessions& sessions, ControllingRole& controlling, CallJournal& journal)
      : registry_(registry),
        slots_(slots),
        grants_(grants),
        placed_(placed),
        sessions_(sessions),
        controlling_(controlling),
        journal_(journal) {}

  void on_invite(sip::IncomingRequest request);
  // In originating_refer.cpp.
  void on_refer(sip::IncomingRequest request);
  // What would become of a plain call at this function. It changes nothing.
  sip::Decided<> would_allow(const policy::CallRequest& call) const;

 private:
  // These fill in `invitation` as far as the checks get.
  sip::Decided<const Binding*> check_invite(const sip::IncomingRequest& request, bodies::Body body,
                                            Invitation& invitation) const;
  sip::Decided<> admit(const bodies::Body& body, Invitation& invitation) const;
  sip::Decided<> check(const Binding& device, const sip::Message& request, sip::CallSetup asked,
                       Invitation& invitation) const;
  sip::Decided<> authorise(policy::CallRequest& call, const bodies::Body& body) const;
  void read_aliases(policy::CallRequest& call, const bodies::McpttInfo& info) const;
  void read_claims(policy::CallRequest& call, const bodies::McpttInfo& info) const;
  sip::Decided<> within_call_limit(const McpttId& caller) const;
  // `leg` and `caller` are the same object.
  void hand_over(Invitation invitation, ClientLeg& leg, std::unique_ptr<CallerLeg> caller);
  void turn_down(sip::IncomingRequest& request, const Invitation& invitation, const sip::Refusal& refusal);

  const Registry& registry_;
  CallSlots& slots_;
  Grants& grants_;
  PlacedCalls& placed_;
  PreEstablishedSessions& sessions_;
  ControllingRole& controlling_;
  CallJournal& journal_;
};

}  // namespace mcptt::server
