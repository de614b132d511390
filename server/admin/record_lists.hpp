#pragma once

#include "server/admin/exchange.hpp"

namespace mcptt::server {

// The stored records of calls and of administrative changes, from every node.
AdminRoutes record_routes();

}  // namespace mcptt::server
