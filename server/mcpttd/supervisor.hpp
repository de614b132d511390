#pragma once

#include <string_view>

#include "stack/base/log.hpp"

namespace mcptt::server {

// Sends a state of sd_notify(3), such as "READY=1", to whoever set NOTIFY_SOCKET. It never waits. The
// protocol is one datagram, which is not worth libsystemd and the libraries that it loads.
void tell_supervisor(std::string_view state, Log& log);

}  // namespace mcptt::server
