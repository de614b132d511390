#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "stack/base/result.hpp"

// The resource-lists body (RFC 4826, RFC 5366).
namespace mcptt::bodies {

// The URI of every entry of every list, nested ones too, in order and as written.
Result<std::vector<std::string>> read_resource_lists(std::string_view xml);
std::string write_resource_lists(const std::vector<std::string>& uris);

}  // namespace mcptt::bodies
