#pragma once

#include "server/participating/on_demand_callee.hpp"
#include "server/participating/session_leg.hpp"

namespace mcptt::server {

// TS 24.379 6.3.2.2.5.3 and 6.3.2.2.6.3: a call that comes to a client in its pre-established session. With
// automatic commencement that takes a Connect; with manual, a re-INVITE first.
class SessionCallee final : public SessionLeg, public CalleeLeg {
 public:
  // With `may_be_busy`, the user is in another call.
  SessionCallee(const Registry& registry, Forwarding& forwarding, DeviceToRing callee,
                std::shared_ptr<PreEstablishedSession> session, bool may_be_busy);

  void invite(const Invitation& invitation, Leg::Observer& observer) override;

 private:
  void on_session_released() override;
  bool needs_confirmation();
  bool call_on_demand();
  void connect_to_caller(std::string key_message);
  void answer_for_client(std::string answer_state);
  void on_first_offer_result(const sip::Message& response) override;
  void on_connect_accepted() override { answer_for_client({}); }
  void on_progress(const sip::Message& provisional) override;
  void on_ended(sip::Session::Ending ending, const sip::Message& message) override;

  Forwarding& forwarding_;
  AnswerMode setting_;
  std::unique_ptr<Invitation> invitation_;  // until the client has shown that it knows of the call
  bool may_be_busy_;
  bool floor_control_ = false;
  bool secure_ = false;
  bool hides_caller_ = false;
  Timer answering_;
};

}  // namespace mcptt::server
