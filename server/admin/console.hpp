#pragma once

#include "server/admin/exchange.hpp"

namespace mcptt::server {

// The web console's files. They hold no data, so they need no token.
AdminRoutes console_routes();

}  // namespace mcptt::server
