#pragma once

#include "server/admin/exchange.hpp"

namespace mcptt::server {

// A user's call forwarding: a view of those parts of the profile that decide it.
AdminRoutes forwarding_routes();

}  // namespace mcptt::server
