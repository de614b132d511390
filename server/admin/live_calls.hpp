#pragma once

#include "server/admin/exchange.hpp"

namespace mcptt::server {

// The calls in progress at this node.
AdminRoutes live_call_routes();

}  // namespace mcptt::server
