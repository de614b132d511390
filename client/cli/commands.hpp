#pragma once

#include "client/cli/console.hpp"

namespace mcptt::client {

// `words` holds the command's name, and then its arguments.
Result<> run_command(Console& console, Words words);

}  // namespace mcptt::client
