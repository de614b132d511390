#pragma once

#include "server/admin/exchange.hpp"

namespace mcptt::server {

// The functional aliases of the service configuration, and who holds them.
AdminRoutes alias_routes();

}  // namespace mcptt::server
