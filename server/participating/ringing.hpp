#pragma once

#include "server/participating/forwarding.hpp"

namespace mcptt::server {

// A call that waits for one device's answer. Until then it may be forwarded: by hand, or when TNP1 expires
// (TS 24.379 6.3.2.5).
class Ringing {
 public:
  // `give_up` gets the answer for the caller, and may destroy this object.
  using GiveUp = std::function<void(sip::Refusal)>;
  Ringing(const Registry& registry, Forwarding& forwarding, const McpttId& callee, policy::CallRequest call,
          GiveUp give_up);

  const policy::CallRequest& call() const { return call_; }
  bool is_stopped() const { return stopped_; }
  // The call is over for the server. Unless the client ends it within `grace`, the caller gets `refusal`.
  void stop(const sip::Refusal& refusal, Duration grace);
  // The caller did not take the forwarding that stopped it.
  void resume();

  // The device has sent a provisional response.
  void note_alerting() { alerted_ = true; }
  bool is_forwarded_if_unanswered() const { return forwarding_profile() != nullptr; }
  // Each gives the answer for the caller, if it has forwarded the call.
  std::optional<sip::Refusal> forward_unanswered();
  std::optional<sip::Refusal> forward_if_unreachable(const sip::Message& failure);

 private:
  const policy::Profile* forwarding_profile() const;

  const Registry& registry_;
  Forwarding& forwarding_;
  const McpttId& callee_;
  policy::CallRequest call_;
  GiveUp give_up_;
  bool alerted_ = false;
  bool stopped_ = false;
  Timer no_answer_;  // TNP1
};

}  // namespace mcptt::server
