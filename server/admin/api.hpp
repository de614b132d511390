#pragma once

#include "server/admin/exchange.hpp"

namespace mcptt::server {

// Read and replaced only on the listener's thread.
struct AdminTokens {
  std::optional<std::string> admin;
  std::optional<std::string> read_only;
};

// The routes of docs/api.md.
AdminRoutes admin_routes();

// Serves them. Without `tokens`, those of the node's settings hold. The node and the log outlive the handler.
http::Handler admin_api(Node& node, Log& log, std::shared_ptr<const AdminTokens> tokens = nullptr);

}  // namespace mcptt::server
