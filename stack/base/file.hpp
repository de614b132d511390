#pragma once

#include <string>

#include "stack/base/result.hpp"

namespace mcptt {

// The file's bytes. The error names the file and the system's reason.
Result<std::string> read_file(const std::string& path);

// A secret or a token: the file's bytes less a final line end. An empty one is an error.
Result<std::string> read_secret(const std::string& path);

}  // namespace mcptt
