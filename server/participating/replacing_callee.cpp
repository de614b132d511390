#include "server/participating/replacing_callee.hpp"

#include "server/trace/tracer.hpp"

namespace mcptt::server {

ReplacingCallee::ReplacingCallee(const Registry& registry, Forwarding& forwarding, DeviceToRing callee,
                                 std::shared_ptr<PreEstablishedSession> session)
    : OnDemandCallee(registry, forwarding, std::move(callee)), session_(std::move(session)) {
  session_->lend();
}

ReplacingCallee::~ReplacingCallee() {
  // A client that has answered is to release the session itself (RFC 3891 3).
  connected_to().empty() ? session_->take_back() : session_->end("replaced");
}

void ReplacingCallee::invite(const Invitation& invitation, Leg::Observer& observer) {
  without_replaces_ = std::make_unique<Invitation>(invitation);
  session_->media().narrow(*without_replaces_->content.body.sdp);
  Invitation replacing = *without_replaces_;
  replacing.call.replaces = session_->dialog().dialog_name().from_the_other_end().to_string();
  OnDemandCallee::invite(replacing, observer);
  if (registry().tracer.is_on()) trace_as(invitation.reference);
}

sip::Draft ReplacingCallee::write(const Content& content) {
  Content sent = content;
  if (sent.body.sdp) session_->media().add_transport(*sent.body.sdp);
  return OnDemandCallee::write(sent);
}

void ReplacingCallee::on_agreed(const bodies::Sdp& description, bool is_offer) {
  session_->media().move_to(description, is_offer);
}

void ReplacingCallee::on_answered(const sip::Message& response) {
  without_replaces_.reset();
  session_->forget_last_call();
  session_->media().ports().open_to_call();
  OnDemandCallee::on_answered(response);
}

// An emergency must not fail because the client has lost its session.
void ReplacingCallee::on_ended(sip::Session::Ending ending, const sip::Message& message) {
  const auto again = std::move(without_replaces_);
  if (!again || message.status != 481) return OnDemandCallee::on_ended(ending, message);
  session_->end("lost");
  send_invite(*again);
}

}  // namespace mcptt::server
