#pragma once

#include "server/participating/call_slots.hpp"
#include "server/participating/client_hop.hpp"
#include "server/participating/ringing.hpp"
#include "server/seam/leg.hpp"
#include "stack/sip/session.hpp"

namespace mcptt::server {

// One device's part in one call, as the participating function and its services see it. The call's offers and
// answers travel in a SIP dialog: its own, or that of a pre-established session.
class ClientLeg : public virtual Leg, public sip::Session::Observer {
 public:
  ~ClientLeg() override { slot_->remove(*this); }

  const ClientId& client() const { return client_; }
  // Empty until the call is answered.
  const McpttId& connected_to() const { return connected_to_; }
  // Null unless the call waits for this device's answer.
  Ringing* ringing() const { return ringing_.get(); }
  // Whether the call has a dialog of its own, and this is it.
  virtual bool is_in_dialog(const sip::Replaces& /*name*/) const { return false; }
  // After a change to the user's bindings or connections.
  virtual void check_device() {}
  // The operator has logged the user off.
  void expel();

  std::shared_ptr<protection::ControlCipher> control_cipher() const override { return cipher_; }
  void offer(const Content& offer) override;
  void accept_offer(const Content& answer) override;
  void refuse_offer(const sip::Refusal& refusal, const Content& content) override;
  void inform(const Content& content) override;

  void on_progress(const sip::Message& provisional) override;
  void on_answered(const sip::Message& response) override;
  void on_offer(const sip::Message& request) override;
  void on_offer_result(const sip::Message& response) override;
  void on_offer_withdrawn() override;
  sip::Draft describe() override;
  void on_description(const sip::Message& message) override;
  void on_ended(sip::Session::Ending ending, const sip::Message& message) override;

 protected:
  ClientLeg(const Registry& registry, std::shared_ptr<CallSlots::Slot> slot, const Binding& device);

  virtual sip::Session& dialog() = 0;
  virtual sip::Draft write(const Content& content);
  // The client's description, once it counts: an answer, or an offer that is about to be accepted.
  virtual void on_agreed(const bodies::Sdp& /*description*/, bool /*is_offer*/) {}

  const Registry& registry() const { return registry_; }
  const McpttId& user() const { return slot_->user(); }
  const std::shared_ptr<CallSlots::Slot>& slot() const { return slot_; }
  void report_to(Leg::Observer& observer) { observer_ = &observer; }
  void set_connected_to(McpttId peer) { connected_to_ = std::move(peer); }
  void begin_ringing(Forwarding& forwarding, const policy::CallRequest& call);
  sip::Decided<Content> read_answer(const sip::Message& message);

  // After each of these, the leg may be gone.
  void report_answer(sip::Decided<Content> answer);
  void report_end(LegEnd how) { observer_->on_end(*this, std::move(how)); }
  void report_refusal(sip::Refusal refusal) { report_end({LegEnd::Kind::refused, std::move(refusal)}); }
  void report_device_lost();
  void report_detour(std::unique_ptr<CalleeLeg> other, Invitation invitation) {
    observer_->on_detour(*this, std::move(other), std::move(invitation));
  }

 private:
  sip::Decided<Content> read(const sip::Message& message) const;

  const Registry& registry_;
  std::shared_ptr<CallSlots::Slot> slot_;
  Leg::Observer* observer_ = nullptr;
  ClientId client_;
  std::shared_ptr<protection::ControlCipher> cipher_;
  McpttId connected_to_;
  std::unique_ptr<Ringing> ringing_;
  std::unique_ptr<bodies::Sdp> offered_;  // by the client, and not yet answered
  bool answer_has_sdp_ = true;            // not for an UPDATE that offered none (RFC 3311 5.2)
  Timer expelling_;
};

}  // namespace mcptt::server
