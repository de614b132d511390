#pragma once

#include <span>
#include <string>
#include <vector>

#include "stack/base/result.hpp"

namespace mcptt::ctl {

// The files that are named, and the .xml files at any depth in the folders; each once.
Result<std::vector<std::string>> find_import_files(std::span<const std::string> paths);

// By its name, or else by its first character.
bool holds_xml(const std::string& path, std::string_view bytes);

}  // namespace mcptt::ctl
