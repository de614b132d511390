#pragma once

#include <functional>

#include "policy/private_call.hpp"
#include "stack/base/log.hpp"
#include "stack/bodies/body.hpp"
#include "stack/bodies/services.hpp"
#include "stack/sip/endpoint.hpp"

namespace mcptt::server {

// A MESSAGE of one of the services, on its way from one user to another.
struct ServiceMessage {
  bodies::ServiceMessageType type;
  McpttId sender;
  McpttId recipient;
  // As the recipient gets it, except that a target may still be an alias, for the controlling function to
  // resolve.
  bodies::McpttInfo info;
  // For forwarding: the recipient's device that placed the call, and the hops with this one.
  ClientId device;
  policy::Hops hops;
  // It has come from another server. That cannot know those two, so they are looked up here.
  bool from_peer = false;
  bool from_sibling = false;  // and so never for a further one
  std::string charging_id;
  unsigned max_forwards = 70;
};

// The recipient's answer. It is called later, and only if the message was not refused at once.
using Delivered = std::function<void(const sip::Decided<>&)>;

// The elements that the service has, written anew so that nothing else rides along. Who may ask for a
// transfer or a forwarding is not checked here.
sip::Decided<bodies::McpttInfo> elements_of(bodies::ServiceMessageType type, const bodies::McpttInfo& given);

// Answers a MESSAGE with its outcome, and logs that.
Delivered answer_and_log(sip::Endpoint& endpoint, Log& log, std::shared_ptr<sip::IncomingRequest> request,
                         const McpttId& sender, const bodies::Body& body);

}  // namespace mcptt::server
