#pragma once

#include "server/mcpttctl/subcommands.hpp"

// The commands that work on the database itself, with or without a running server.
namespace mcptt::ctl {

Result<Exit> export_database(const Invocation& given);

// Whether `import` has been given a backup, and not documents for the server.
bool names_backup(const Invocation& given);
Result<Exit> import_database(const Invocation& given);

}  // namespace mcptt::ctl
