#pragma once

#include "stack/keys/master_secrets.hpp"

namespace mcptt::kms {

// With new secrets, for its owner's eyes only. Whatever is at `path` already stays as it is.
Result<> create_master_file(const std::string& path);
Result<keys::MasterSecrets> read_master_file(const std::string& path);

}  // namespace mcptt::kms
