#pragma once

#include "stack/base/result.hpp"
#include "stack/cli/command_line.hpp"

namespace mcptt::ctl {

// The one subcommand that needs no server, and no settings: those may name the token that it is to make.
struct TokenCommand {
  cli::Command declare(cli::Command& program);
  Result<> print() const;

  std::string identity;
  std::string secret_file;
  std::string scope = "service";
  std::string lifetime = "3600";
};

}  // namespace mcptt::ctl
