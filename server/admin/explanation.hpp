#pragma once

#include "server/admin/exchange.hpp"

namespace mcptt::server {

// Whether a call, a transfer or a forwarding would be allowed now.
AdminRoutes explanation_routes();

}  // namespace mcptt::server
