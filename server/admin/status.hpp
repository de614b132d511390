#pragma once

#include "server/admin/exchange.hpp"

namespace mcptt::server {

// How the node stands now.
AdminRoutes status_routes();

}  // namespace mcptt::server
