#pragma once

#include "client/engine/context.hpp"
#include "stack/sip/session.hpp"

namespace mcptt::client {

// Our INVITE, kept for as long as the core may challenge it (RFC 3261 22.2).
class Invitation {
 public:
  sip::Session::Handle send(Context& context, sip::Request request, sip::Session::Observer& observer);
  // The session that takes the place of one that has ended in a challenge, if we answer that.
  std::optional<sip::Session::Handle> send_again(Context& context, sip::Session::Ending ending,
                                                 const sip::Message& message,
                                                 sip::Session::Observer& observer);

 private:
  std::unique_ptr<sip::Request> request_;  // null without a password
  SipCredentials::Tries tries_;
};

}  // namespace mcptt::client
