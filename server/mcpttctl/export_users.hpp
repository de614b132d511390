#pragma once

#include "server/mcpttctl/admin_client.hpp"

namespace mcptt::ctl {

// As CSV that imports back with no change; it gives how many. "-" is standard output.
Result<std::size_t> export_users(AdminClient& server, const std::string& path);

}  // namespace mcptt::ctl
