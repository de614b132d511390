#pragma once

#include "server/participating/call_slots.hpp"
#include "server/participating/client_hop.hpp"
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
  const ClientId& client() const { return client_; }
  // Empty until the call is answered.
  const McpttId& connected_to() const { return connected_to_; }
  bool is_in_dialog(const sip::Replaces& name) const {
    return !connected_to_.empty() && session_->dialog_name().is_same_dialog(name);
  }
  // The call that waits for this client's answer, and may yet be forwarded; or null.
  virtual const policy::CallRequest* ringing_call() const { return nullptr; }
  // That call is over for the server. Unless the client ends it within `grace`, the caller gets `refusal`.
  virtual void stop_ringing(const sip::Refusal& /*refusal*/, Duration /*grace*/) {}
  // The caller did not take the forwarding that stopped it.
  virtual void resume_ringing(const McpttId& /*caller*/) {}
  std::optional<Host> client_host() const override;
  void offer(const Content& offer) override;
  void accept_offer(const Content& answer) override;
  void refuse_offer(const sip::Refusal& refusal, const Content& content) override;
  void inform(const Content& content) override;
  void release(const Content& farewell) override;

 protected:
  OnDemandLeg(const Registry& registry, std::shared_ptr<CallSlots::Slot> slot, const Binding& device);

  void on_progress(const sip::Message& provisional) override;
  void on_answered(const sip::Message& response) override;
  void on_ended(sip::Session::Ending ending, const sip::Message& message) override;
  virtual void on_device_lost();
  sip::Draft write(const Content& content) const;

  const Registry& registry() const { return registry_; }
  const McpttId& user() const { return slot_->user(); }
  sip::Session::Handle& session() { return session_; }
  void report_to(Leg::Observer& observer) { observer_ = &observer; }
  // The observer may destroy this leg.
  void end_refused(sip::Refusal refusal);
  void set_connected_to(McpttId peer) { connected_to_ = std::move(peer); }

 private:
  sip::Decided<Content> read(const sip::Message& message) const;

  void on_offer(const sip::Message& request) override;
  void on_offer_result(const sip::Message& response) override;
  void on_offer_withdrawn() override;
  sip::Draft describe() override;
  void on_description(const sip::Message& message) override;

  const Registry& registry_;
  std::shared_ptr<CallSlots::Slot> slot_;
  Leg::Observer* observer_ = nullptr;
  sip::Session::Handle session_;
  McpttId connected_to_;
  ClientId client_;
  bool answer_has_sdp_ = true;  // not for an UPDATE that offered none (RFC 3311 5.2)
  std::optional<Flow> flow_;    // of a standalone device
  Timer ending_;
};

}  // namespace mcptt::server
