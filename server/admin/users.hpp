#pragma once

#include "server/admin/exchange.hpp"

namespace mcptt::server {

// Who is provisioned, in brief.
AdminRoutes user_routes();

}  // namespace mcptt::server
