#pragma once

#include "server/peers/peer_hop.hpp"
#include "server/peers/pulse.hpp"
#include "server/seam/sip_leg.hpp"

namespace mcptt::server {

// A party to a call who is reached through another server.
class PeerLeg : public SipLeg {
 public:
  End far_end() const override;
  bool leads_to_controller() const override { return peer_controls_; }
  std::optional<Family> family() const override { return peer_.trusted.front().base.family(); }
  void release(const Content& farewell) override { dialog_->end(write(farewell)); }

 protected:
  PeerLeg(const Registry& registry, const Peer& peer, bool peer_controls);

  const Registry& registry() const { return registry_; }
  const Peer& peer() const { return peer_; }
  sip::Session& dialog() override { return *dialog_; }
  void begin_dialog(sip::Session::Handle dialog) { dialog_ = std::move(dialog); }
  void note_answered() { answered_ = true; }
  void report_answer(sip::Decided<Content> answer) override;
  virtual void on_silence(Pulse::State state);
  sip::LocalContact contact_for(const std::string& session) const {
    return {session, peer_controls_ ? sip::feature_tags : sip::focus_tags};
  }

 private:
  Content screened(const sip::Message& message, bodies::Body body) const override;
  Rejection rejection_in(const sip::Message& failure) const override;
  void on_info(sip::IncomingRequest& request) override;

  const Registry& registry_;
  const Peer& peer_;
  bool peer_controls_;
  bool answered_ = false;
  sip::Session::Handle dialog_;
  Pulse::Watch watch_;
};

// The leg that another server's INVITE began.
class PeerCaller final : public PeerLeg, public CallerLeg {
 public:
  PeerCaller(const Registry& registry, const Peer& peer, bool peer_controls, sip::IncomingRequest invite);

  void join(const std::string& session, Leg::Observer& observer) override;
  void progress(int status, const Content& content) override { dialog().progress(status, write(content)); }
  void answer(const McpttId& callee, const Content& answer) override;
  void refuse(const sip::Refusal& refusal, const Content& content) override {
    dialog().refuse(refusal, write(content));
  }
};

// The leg that our INVITE to another server begins (TS 24.379 6.3.2.1.3 and 6.3.3.1.2).
class PeerCallee final : public PeerLeg, public CalleeLeg {
 public:
  PeerCallee(const Registry& registry, const Peer& peer, Towards role)
      : PeerLeg(registry, peer, role == Towards::controlling) {}

  void invite(const Invitation& invitation, Leg::Observer& observer) override;

 private:
  void on_progress(const sip::Message& provisional) override;
  void on_answered(const sip::Message& response) override;
  void on_ended(sip::Session::Ending ending, const sip::Message& message) override;
  void on_silence(Pulse::State state) override;
  void adopt_callee();

  std::unique_ptr<Invitation> untaken_;  // to a sibling, until its user rings
};

// What of a message from `peer` may go on. A partner can vouch only for an alias of its own.
Content screen(const config::Settings& settings, const Peer& peer, bool peer_controls,
               const sip::Message& message, bodies::Body body);

}  // namespace mcptt::server
