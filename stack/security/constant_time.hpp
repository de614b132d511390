#pragma once

#include <string_view>

namespace mcptt::security {

// Compares with a secret. The time taken does not tell where they differ, or whether their lengths do.
bool equals_in_constant_time(std::string_view a, std::string_view b);

}  // namespace mcptt::security
