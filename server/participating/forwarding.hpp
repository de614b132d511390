#pragma once

#include <map>

#include "server/participating/alias_resolution.hpp"

namespace mcptt::server {

// TS 24.379 6.3.2.6: the callee's participating function asks the caller to call someone else. It never
// retargets the INVITE itself.
class Forwarding {
 public:
  // The controlling function's relay(). It is given as a function, since that role is made after this one.
  using Relay = std::function<sip::Decided<>(ServiceMessage, Delivered)>;
  Forwarding(const Registry& registry, AliasResolution& aliases, Relay relay)
      : registry_(registry), aliases_(aliases), relay_(std::move(relay)) {}

  // Forwards to the target in the callee's profile. Gives the answer to the call: 480 with 175, or why not.
  // A `trial` gives the same answer and sends nothing.
  sip::Refusal forward(const policy::Profile& callee, const policy::CallRequest& call, bool trial = false);
  // The request to the caller, for any reason.
  sip::Decided<ServiceMessage> request(const McpttId& callee, const policy::CallRequest& call,
                                       std::string_view reason, const McpttId& target, bool is_alias) const;

  // A client that forwards by hand sends a MESSAGE and a 480, and the 480 may arrive first. For a moment,
  // that call still counts as ringing.
  void note_rejected_as_forwarded(const McpttId& callee, const policy::CallRequest& call);
  std::optional<policy::CallRequest> take_rejected(const McpttId& callee, const McpttId& caller);

 private:
  struct Rejected {
    explicit Rejected(Clock& clock) : expiry(clock) {}
    policy::CallRequest call;
    Timer expiry;
  };

  const Registry& registry_;
  AliasResolution& aliases_;
  Relay relay_;
  std::map<std::pair<McpttId, McpttId>, Rejected> rejected_;
};

}  // namespace mcptt::server
