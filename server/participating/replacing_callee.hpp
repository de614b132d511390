#pragma once

#include "server/participating/on_demand_callee.hpp"
#include "server/participating/pre_established_session.hpp"

namespace mcptt::server {

// TS 24.379 6.3.2.2.5.3 and 6.3.2.2.6.3: a call that a Connect cannot describe comes by an INVITE that
// replaces a pre-established session, and takes over its media. If it is not answered, the session stays.
class ReplacingCallee final : public OnDemandCallee {
 public:
  ReplacingCallee(const Registry& registry, Forwarding& forwarding, DeviceToRing callee,
                  std::shared_ptr<PreEstablishedSession> session);
  ~ReplacingCallee() override;

  const StandingPorts* standing_ports() const override { return &session_->media().ports(); }
  void invite(const Invitation& invitation, Leg::Observer& observer) override;

 private:
  sip::Draft write(const Content& content) override;
  void on_agreed(const bodies::Sdp& description, bool is_offer) override;
  void on_answered(const sip::Message& response) override;
  void on_ended(sip::Session::Ending ending, const sip::Message& message) override;

  std::shared_ptr<PreEstablishedSession> session_;
  std::unique_ptr<Invitation> without_replaces_;  // until the answer
};

}  // namespace mcptt::server
