#pragma once

#include "server/participating/call_slots.hpp"
#include "server/registry/registry.hpp"
#include "server/seam/leg.hpp"
#include "stack/sip/session.hpp"

namespace mcptt::server {

// A client that is reached by a SIP session of the call's own: INVITE to begin, BYE to end.
class OnDemandLeg : public virtual Leg, protected sip::Session::Observer {
 public:
  ~OnDemandLeg() override { slot_->remove(*this); }

  // After a change to the user's bindings or connections.
  void check_device();
  // The operator has logged the user off.
  void expel();
  std::optional<Host> client_host() const override;
  void offer(const Content& offer) override;
  void accept_offer(const Content& answer) override;
  void refuse_offer(const sip::Refusal& refusal, const Content& content) override;
  void inform(const Content& content) override;
  void release(const Content& farewell) override;

 protected:
  OnDemandLeg(const Registry& registry, std::shared_ptr<CallSlots::Slot> slot, const Binding& device);

  sip::Draft write(const Content& content) const;

  const Registry& registry_;
  std::shared_ptr<CallSlots::Slot> slot_;
  Leg::Observer* observer_ = nullptr;
  sip::Session::Handle session_;

 private:
  sip::Decided<Content> read(const sip::Message& message) const;

  void on_progress(const sip::Message& provisional) override;
  void on_answered(const sip::Message& response) override;
  void on_offer(const sip::Message& request) override;
  void on_offer_result(const sip::Message& response) override;
  void on_offer_withdrawn() override;
  sip::Draft describe() override;
  void on_description(const sip::Message& message) override;
  void on_ended(sip::Session::Ending ending, const sip::Message& message) override;

  void end_after(Duration delay, LegEnd::Kind kind);

  ClientId client_;
  std::optional<Flow> flow_;  // of a standalone device
  Timer ending_;
};

class OnDemandCaller final : public OnDemandLeg, public CallerLeg {
 public:
  OnDemandCaller(const Registry& registry, std::shared_ptr<CallSlots::Slot> slot, const Binding& device,
                 sip::IncomingRequest invite);

  void join(const std::string& session, Leg::Observer& observer) override;
  void progress(int status, const Content& content) override;
  void answer(const Content& answer) override;
  void refuse(const sip::Refusal& refusal, const Content& content) override;
};

class OnDemandCallee final : public OnDemandLeg, public CalleeLeg {
 public:
  // `setting` is the device's own answer mode, for a call that asks for none.
  OnDemandCallee(const Registry& registry, std::shared_ptr<CallSlots::Slot> slot, const Binding& device,
                 Path path, AnswerMode setting);

  void invite(const Invitation& invitation, Leg::Observer& observer) override;

 private:
  Path path_;
  AnswerMode setting_;
};

}  // namespace mcptt::server
