#pragma once

#include "server/admin/exchange.hpp"

namespace mcptt::server {

// The stored documents: profiles and the service configuration.
AdminRoutes provisioning_routes();

}  // namespace mcptt::server
