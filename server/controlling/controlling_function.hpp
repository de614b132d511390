#pragma once

#include <map>

#include "server/controlling/call.hpp"

namespace mcptt::server {

// Owns the calls in progress. A node without this role has one too, for the calls that pass through it.
class ControllingFunction final : public ControllingRole {
 public:
  // By the order in which they began.
  using Calls = std::map<std::uint64_t, Call>;

  ControllingFunction(Loop& loop, const config::Settings& settings, const Directory& directory,
                      MediaPlane& media, TerminatingRole& terminating, ControllingNode* controlling_node,
                      CallJournal& journal);

  void take_call(Invitation invitation, std::unique_ptr<CallerLeg> caller) override;
  std::size_t calls() const override { return calls_.size(); }
  // In message_relay.cpp.
  sip::Decided<> relay(ServiceMessage message, Delivered delivered) override;
  const Calls& all_calls() const { return calls_; }
  void release_all();
  // At the operator's request. `number` is its key in all_calls().
  void release(std::uint64_t number);
  std::size_t emergencies() const { return emergencies_.size(); }

  // What would become of a plain call from here on. It changes nothing.
  sip::Decided<> would_allow(const policy::CallRequest& call) const;

 private:
  sip::Decided<> deliver(ServiceMessage message, const std::optional<Holders>& holder, Delivered delivered);

  Emergencies emergencies_;
  CallContext context_;
  std::uint64_t started_ = 0;
  Calls calls_;
};

}  // namespace mcptt::server
