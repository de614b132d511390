#pragma once

#include "server/participating/session_leg.hpp"

namespace mcptt::server {

// TS 24.379 11.1.1.3.1.2: the leg that a client's REFER began.
class SessionCaller final : public SessionLeg, public CallerLeg {
 public:
  // With `to_alias`, the REFER is not answered before the controlling function has responded.
  SessionCaller(const Registry& registry, std::shared_ptr<CallSlots::Slot> slot, const Binding& device,
                std::shared_ptr<PreEstablishedSession> session, sip::IncomingRequest refer, bool to_alias);

  void join(const std::string& session_name, Leg::Observer& observer) override;
  void progress(int /*status*/, const Content& /*content*/) override { accept_refer(); }
  void answer(const McpttId& callee, const Content& answer) override;
  void refuse(const sip::Refusal& refusal, const Content& content) override;
  void inform(const Content& content) override;

 private:
  void accept_refer();
  void tell_answer();
  void connect_to_callee();
  void on_first_offer_result(const sip::Message& response) override;

  std::optional<sip::IncomingRequest> refer_;  // until it is answered
  std::unique_ptr<Content> answer_;            // until the Connect
  Timer accepting_;
};

}  // namespace mcptt::server
