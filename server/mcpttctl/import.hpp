#pragma once

#include <span>

#include "server/mcpttctl/admin_client.hpp"

namespace mcptt::ctl {

struct ImportOptions {
  bool dry_run = false;
  std::string encoding;  // of CSV files that are not marked; empty for UTF-8
  bool json = false;
};

// Stores the users in these CSV files, and the profiles and service configuration in these XML files and
// folders. If anything is bad, it prints each fault and stores nothing.
Result<> import_documents(AdminClient& server, std::span<const std::string> paths,
                          const ImportOptions& options = {});

}  // namespace mcptt::ctl
