#pragma once

#include "server/participating/on_demand_leg.hpp"

namespace mcptt::server {

// The leg that a client's INVITE began.
class OnDemandCaller final : public OnDemandLeg, public CallerLeg {
 public:
  OnDemandCaller(const Registry& registry, std::shared_ptr<CallSlots::Slot> slot, const Binding& device,
                 sip::IncomingRequest invite);

  void join(const std::string& session_name, Leg::Observer& observer) override;
  void progress(int status, const Content& content) override;
  void answer(const McpttId& callee, const Content& answer) override;
  void refuse(const sip::Refusal& refusal, const Content& content) override;
};

}  // namespace mcptt::server
