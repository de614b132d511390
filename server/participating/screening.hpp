#pragma once

#include "policy/profile.hpp"
#include "server/seam/leg.hpp"
#include "stack/sip/message.hpp"

namespace mcptt::server {

// What of a client's message may go on to the other party (TS 24.379 11.1.1.3.1.1, from step 15). `sender` is
// null when the profile has been deleted during the call.
Content screen(const sip::Message& message, bodies::Body body, const policy::Profile* sender);

}  // namespace mcptt::server
