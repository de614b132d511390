#pragma once

#include "config/reload.hpp"

namespace mcptt::server {

// Runs a node on real sockets and threads until SIGINT or SIGTERM. An error means that it did not start.
// SIGHUP reads the file at `path` again.
Result<> serve(const std::string& path, const config::Reading& at_start);

}  // namespace mcptt::server
