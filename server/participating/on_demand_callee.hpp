#pragma once

#include "server/participating/forwarding.hpp"
#include "server/participating/on_demand_leg.hpp"

namespace mcptt::server {

// The leg that our INVITE to a client begins. While it rings, its call may be forwarded.
class OnDemandCallee final : public OnDemandLeg, public CalleeLeg {
 public:
  // `setting` is the device's own answer mode, for a call that asks for none.
  OnDemandCallee(const Registry& registry, Forwarding& forwarding, std::shared_ptr<CallSlots::Slot> slot,
                 const Binding& device, Path path, AnswerMode setting);

  void invite(const Invitation& invitation, Leg::Observer& observer) override;

  const policy::CallRequest* ringing_call() const override { return ringing_ ? &ringing_->call : nullptr; }
  void stop_ringing(const sip::Refusal& refusal, Duration grace) override;
  void resume_ringing(const McpttId& caller) override;

 private:
  struct Ringing {
    policy::CallRequest call;
    bool alerted = false;  // the device has sent a provisional response
  };

  void on_progress(const sip::Message& provisional) override;
  void on_answered(const sip::Message& response) override;
  void on_ended(sip::Session::Ending ending, const sip::Message& message) override;
  void on_device_lost() override;
  void await_answer();
  const policy::Profile* forwarding_on_no_answer() const;
  bool forward_unanswered();

  Forwarding& forwarding_;
  Path path_;
  AnswerMode setting_;
  McpttId caller_;
  std::unique_ptr<Ringing> ringing_;
  std::unique_ptr<Ringing> stopped_;
  Timer no_answer_;  // TNP1
};

}  // namespace mcptt::server
