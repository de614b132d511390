#pragma once

#include <span>

#include "server/mcpttctl/admin_client.hpp"

// The commands that work on the database itself, with or without a running server.
namespace mcptt::ctl {

Result<> export_database(const Whereabouts& where, const std::string& path);

// Whether `import` has been given a backup, and not documents for the server.
bool names_backup(const Whereabouts& where, std::span<const std::string> paths);
Result<> import_database(const Whereabouts& where, std::span<const std::string> paths);

}  // namespace mcptt::ctl
