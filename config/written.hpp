#pragma once

#include <map>

#include "config/document.hpp"

namespace mcptt::config {

// Reading::written, of a document that has been read and found valid. `folder` is as in values.hpp.
std::map<std::string, std::string> written_values(Document& document, const std::string& folder);

}  // namespace mcptt::config
