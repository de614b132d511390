#pragma once

#include <map>

#include "client/engine/calls.hpp"

namespace mcptt::client {

// TS 24.379 11.1.5.2: asking to be called back, and keeping the requests of others.
class CallBacks {
 public:
  CallBacks(Context& context, Calls& calls) : context_(context), calls_(calls) {}

  Result<> request(const McpttId& target, Urgency urgency);
  Result<> cancel(const McpttId& target);
  Result<CallId> fulfil(const McpttId& requester);
  std::vector<CallBackRequested> waiting() const;

  void on_request(const McpttId& sender, const bodies::McpttInfo& info);
  void on_cancel_request(const McpttId& sender);
  void on_response(const McpttId& sender, bodies::Service service);
  // A call between the two settles the request, at both ends.
  void on_connected(const McpttId& peer);

 private:
  CallBackState state_of(const McpttId& target) const;
  void enter(const McpttId& target, CallBackState state);
  void send(bodies::Service service, const McpttId& target, bodies::McpttInfo info, CallBackState pending);

  Context& context_;
  Calls& calls_;
  std::map<McpttId, CallBackState> asked_;
  std::map<McpttId, CallBackRequested> waiting_;
};

}  // namespace mcptt::client
