#pragma once

#include "server/seam/onward.hpp"
#include "stack/sip/charging.hpp"
#include "stack/sip/session.hpp"

namespace mcptt::server {

// A leg whose offers and answers travel in a SIP dialog, to a client or to another server.
class SipLeg : public virtual Leg, public sip::Session::Observer {
 public:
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
  explicit SipLeg(const config::Settings& settings) : settings_(settings) {}

  virtual sip::Session& dialog() = 0;
  virtual sip::Draft write(const Content& content);
  // What of a message from the far end may go on to the other party.
  virtual Content screened(const sip::Message& message, bodies::Body body) const = 0;
  virtual Rejection rejection_in(const sip::Message& failure) const {
    return {as_seen_by_other_party(failure)};
  }
  // The far end's description, once it counts: an answer, or an offer that is about to be accepted.
  virtual void on_agreed(const bodies::Sdp& /*description*/, bool /*is_offer*/) {}
  // False while a BYE can only mean that the call is given up.
  virtual bool is_connected() const { return true; }

  // For a call with a dialog of its own: its INVITE and the responses to that name the two networks, and what
  // follows has the identifier alone.
  void charge_as_callee(std::string icid);
  void charge_as_caller(const sip::Message& invite);
  void end_of_setup();

  void report_to(Leg::Observer& observer) { observer_ = &observer; }
  Leg::Observer& observer() const { return *observer_; }
  sip::Decided<Content> read(const sip::Message& message) const;
  sip::Decided<Content> read_answer(const sip::Message& message);

  // After each of these, the leg may be gone.
  virtual void report_answer(sip::Decided<Content> answer) { observer_->on_answer(*this, std::move(answer)); }
  void report_end(LegEnd how) { observer_->on_end(*this, std::move(how)); }
  void report_refusal(sip::Refusal refusal) { report_end({LegEnd::Kind::refused, std::move(refusal)}); }

 private:
  const config::Settings& settings_;
  Leg::Observer* observer_ = nullptr;
  std::unique_ptr<sip::ChargingVector> charging_;
  std::unique_ptr<bodies::Sdp> offered_;  // by the far end, and not yet answered
  bool answer_has_sdp_ = true;            // not for an UPDATE that offered none (RFC 3311 5.2)
};

}  // namespace mcptt::server
