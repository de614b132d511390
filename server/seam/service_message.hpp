#pragma once

#include <functional>

#include "policy/private_call.hpp"
#include "stack/bodies/location.hpp"
#include "stack/bodies/services.hpp"

namespace mcptt::server {

// A MESSAGE of one of the services, on its way from one user to another.
struct ServiceMessage {
  bodies::ServiceMessageType type;
  McpttId sender;
  McpttId recipient;
  // As the recipient gets it, except that a target may still be an alias, for the controlling function to
  // resolve.
  bodies::McpttInfo info;
  ClientId device;    // of the recipient's, the one that is in the call; may be empty
  policy::Hops hops;  // for forwarding: this one included
  std::optional<bodies::Coordinates> position;  // of whoever will call the target
};

// The recipient's answer. It is called later, and only if the message was not refused at once.
using Delivered = std::function<void(const sip::Decided<>&)>;

}  // namespace mcptt::server
