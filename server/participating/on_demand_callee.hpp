#pragma once

#include "server/participating/device_choice.hpp"
#include "server/participating/on_demand_leg.hpp"

namespace mcptt::server {

// What the terminating function has decided about one device that it rings.
struct DeviceToRing {
  ReachableDevice device;
  std::shared_ptr<CallSlots::Slot> slot;
  AnswerMode setting{};  // the device's own, for a call that asks for none
};

// The leg that our INVITE to a client begins.
class OnDemandCallee : public OnDemandLeg, public CalleeLeg {
 public:
  OnDemandCallee(const Registry& registry, Forwarding& forwarding, DeviceToRing callee);

  void invite(const Invitation& invitation, Leg::Observer& observer) override;

 protected:
  void send_invite(const Invitation& invitation);

 private:
  Forwarding& forwarding_;
  Path path_;
  AnswerMode setting_;
};

}  // namespace mcptt::server
