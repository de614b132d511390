#pragma once

#include "server/admin/exchange.hpp"

namespace mcptt::server {

// Users' devices: their bindings, their pre-established sessions, and the designated one.
AdminRoutes device_routes();

}  // namespace mcptt::server
