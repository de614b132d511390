#pragma once

#include <span>

#include "server/mcpttctl/admin_client.hpp"

namespace mcptt::ctl {

// Stores the user profiles and the service configuration in these files and folders. If any is bad, it
// prints what is wrong with each and sends nothing.
Result<> import_documents(AdminClient& server, std::span<const std::string> paths);

}  // namespace mcptt::ctl
