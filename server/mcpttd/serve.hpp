#pragma once

#include "config/settings.hpp"

namespace mcptt::server {

// Runs a node on real sockets and threads until SIGINT or SIGTERM. An error means that it did not start.
Result<> serve(const config::Settings& settings);

}  // namespace mcptt::server
