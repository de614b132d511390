#pragma once

#include <map>
#include <memory>

#include "server/participating/grants.hpp"
#include "server/seam/leg.hpp"

namespace mcptt::server {

class PlacedCalls;

// What the caller's participating function keeps of a call in which another server may have a part. That
// server's word about forwarding, and the caller's about a far alias or dialog, is held against it.
class PlacedCall {
 public:
  PlacedCall(PlacedCalls& owner, policy::CallRequest call) : owner_(owner), call_(std::move(call)) {}

  const policy::CallRequest& call() const { return call_; }
  // Whether it is a private call to that user.
  bool is_to(const McpttId& callee) const;
  // The replaces-header-value in the answer to an announcing call; or empty.
  const std::string& callees_dialog() const { return callees_dialog_; }

  void note_answer(const Content& answer);
  void note_refusal(const sip::Refusal& refusal, const Content& content);

 private:
  PlacedCalls& owner_;
  policy::CallRequest call_;
  std::string callees_dialog_;
};

// What outlasts such calls.
class PlacedCalls {
 public:
  PlacedCalls(Clock& clock, const config::Settings& settings, Grants& grants, bool in_cluster)
      : clock_(clock),
        settings_(settings),
        grants_(grants),
        has_peers_(in_cluster || !settings.peers().empty()) {}

  // Null on a server that deals with no other.
  std::unique_ptr<PlacedCall> begin(const policy::CallRequest& call);
  // The 480 with 175 may overtake the forwarding request. This is the call that it ended, or null.
  const policy::CallRequest* forwarded(const McpttId& caller, const McpttId& callee) const;

 private:
  friend class PlacedCall;
  struct Forwarded {
    explicit Forwarded(Clock& clock) : expiry(clock) {}
    policy::CallRequest call;
    Timer expiry;
  };

  Clock& clock_;
  const config::Settings& settings_;
  Grants& grants_;
  bool has_peers_;
  std::map<std::pair<McpttId, McpttId>, Forwarded> forwarded_;
};

}  // namespace mcptt::server
