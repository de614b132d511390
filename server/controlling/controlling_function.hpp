#pragma once

#include <map>

#include "server/controlling/call.hpp"

namespace mcptt::server {

// TS 24.379 11.1.1.4.2: the controlling function's own checks on whom a call is for.
sip::Decided<> check_targets(const Invitation& invitation);

// Owns the calls in progress.
class ControllingFunction final : public ControllingRole {
 public:
  // By the order in which they began.
  using Calls = std::map<std::uint64_t, Call>;

  explicit ControllingFunction(const CallContext& context) : context_(context) {}

  void take_call(Invitation invitation, std::unique_ptr<CallerLeg> caller) override;
  std::size_t calls() const override { return calls_.size(); }
  const Calls& all_calls() const { return calls_; }
  void release_all();

  // What would become of a plain call from here on. It changes nothing.
  sip::Decided<> would_allow(const McpttId& caller, const McpttId& callee) const;

 private:
  CallContext context_;
  std::uint64_t started_ = 0;
  Calls calls_;
};

}  // namespace mcptt::server
