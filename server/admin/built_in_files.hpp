#pragma once

#include <optional>
#include <string_view>

namespace mcptt::server {

// A file of the console, or the OpenAPI document, by its name alone. cmake/embed.cmake writes the definition.
std::optional<std::string_view> built_in_file(std::string_view name);

}  // namespace mcptt::server
