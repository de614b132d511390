#pragma once

#include <map>

#include "client/engine/calls.hpp"

namespace mcptt::client {

// TS 24.379 11.1.8.2: handing the other party of a call on to someone else, and being handed on.
class Transfers {
 public:
  Transfers(Context& context, Calls& calls) : context_(context), calls_(calls) {}

  // 11.1.8.2.1
  Result<> transfer(CallId call, const Target& target, const std::string& replaces = {});
  // 11.1.8.2.3
  Result<CallId> consult(CallId call, const Target& target, const CallOptions& options);
  Result<> complete(CallId call, CallId consultation, bool release_consultation);

  // Whether no call with that user is connected, but one that we have placed may be about to.
  bool awaits_answer_from(const McpttId& user);
  // 11.1.8.2.2
  sip::Decided<Sequel> on_request(const McpttId& sender, const bodies::McpttInfo& info);
  void on_response(const McpttId& sender, bool success);

 private:
  Result<Call*> transferable(CallId call);
  void call_target(Call& old, const McpttId& sender, const McpttId& target, std::string replaces);

  Context& context_;
  Calls& calls_;
  std::map<McpttId, CallId> awaiting_outcome_;  // by the transferred user
};

}  // namespace mcptt::client
