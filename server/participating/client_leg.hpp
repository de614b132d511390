#pragma once

#include "server/participating/call_slots.hpp"
#include "server/participating/client_hop.hpp"
#include "server/participating/placed_calls.hpp"
#include "server/participating/ringing.hpp"
#include "server/seam/sip_leg.hpp"

namespace mcptt::server {

// One device's part in one call, as the participating function and its services see it. The call's offers and
// answers travel in a SIP dialog: its own, or that of a pre-established session.
class ClientLeg : public SipLeg {
 public:
  ~ClientLeg() override { slot_->remove(*this); }

  const ClientId& client() const { return client_; }
  // Empty until the call is answered.
  const McpttId& connected_to() const { return connected_to_; }
  // Null unless the call waits for this device's answer.
  Ringing* ringing() const { return ringing_.get(); }
  // Null unless this device placed the call, and another server may have a part in it.
  const PlacedCall* placed() const { return placed_.get(); }
  void set_placed(std::unique_ptr<PlacedCall> call) { placed_ = std::move(call); }
  // Whether the call has a dialog of its own, and this is it.
  virtual bool is_in_dialog(const sip::Replaces& /*name*/) const { return false; }
  // After a change to the user's bindings or connections.
  virtual void check_device() {}
  // The operator has logged the user off.
  void expel();
  // From now on, its messages are of the call with that reference in its user's trace.
  void trace_as(std::string_view call);

  std::shared_ptr<protection::ControlCipher> control_cipher() const override { return cipher_; }
  void on_progress(const sip::Message& provisional) override;
  void on_ended(sip::Session::Ending ending, const sip::Message& message) override;

 protected:
  ClientLeg(const Registry& registry, std::shared_ptr<CallSlots::Slot> slot, const Binding& device);

  const Registry& registry() const { return registry_; }
  const McpttId& user() const { return slot_->user(); }
  const std::shared_ptr<CallSlots::Slot>& slot() const { return slot_; }
  // What the caller's device is about to be told.
  void note_answer(McpttId callee, const Content& answer);
  void note_refusal(const sip::Refusal& refusal, const Content& content);
  void begin_ringing(Forwarding& forwarding, const policy::CallRequest& call);

  // After each of these, the leg may be gone.
  void report_answer(sip::Decided<Content> answer) override;
  void report_device_lost();
  void report_detour(std::unique_ptr<CalleeLeg> other, Invitation invitation) {
    observer().on_detour(*this, std::move(other), std::move(invitation));
  }

 private:
  Content screened(const sip::Message& message, bodies::Body body) const override;
  bool is_connected() const override { return !connected_to_.empty(); }

  const Registry& registry_;
  std::shared_ptr<CallSlots::Slot> slot_;
  ClientId client_;
  std::shared_ptr<protection::ControlCipher> cipher_;
  McpttId connected_to_;
  std::unique_ptr<Ringing> ringing_;
  std::unique_ptr<PlacedCall> placed_;
  Timer expelling_;
};

}  // namespace mcptt::server
