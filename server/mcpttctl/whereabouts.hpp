#pragma once

#include <unistd.h>

#include <cstdlib>
#include <string>

namespace mcptt::ctl {

// Where the server is.
struct Whereabouts {
  std::string server;
  std::string token_file;
  std::string config;
  std::string ca_file;
  std::string database;  // its URL, for a backup
};

// The environment fills in what the command line leaves out. The package's settings count only when neither
// names anything, so that their token never goes to another server.
inline Whereabouts with_defaults(Whereabouts where, const char* installed = "/etc/mcpttd/mcpttd.toml") {
  if (!where.config.empty()) return where;
  const auto fill = [](std::string& value, const char* variable) {
    const char* set = std::getenv(variable);
    if (value.empty() && set != nullptr) value = set;
  };
  fill(where.server, "MCPTTCTL_SERVER");
  fill(where.token_file, "MCPTTCTL_TOKEN_FILE");
  fill(where.ca_file, "MCPTTCTL_CA_FILE");
  fill(where.config, "MCPTTCTL_CONFIG");
  const bool named =
      !where.server.empty() || !where.token_file.empty() || !where.config.empty() || !where.database.empty();
  if (!named && access(installed, R_OK) == 0) where.config = installed;
  return where;
}

}  // namespace mcptt::ctl
