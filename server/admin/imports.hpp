#pragma once

#include "server/admin/exchange.hpp"

namespace mcptt::server {

// The routes of docs/import.md. They share one table of imports, which ends with them.
AdminRoutes import_routes();

}  // namespace mcptt::server
