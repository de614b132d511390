#pragma once

#include "server/registry/registry.hpp"
#include "server/seam/leg.hpp"

namespace mcptt::server {

// What of a client's message may go on to the other party (TS 24.379 11.1.1.3.1.1, from step 15). It also
// notes the sender's position.
Content screen(const Registry& registry, const McpttId& sender, const sip::Message& message,
               bodies::Body body);

}  // namespace mcptt::server
