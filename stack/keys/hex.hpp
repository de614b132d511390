#pragma once

#include <optional>
#include <string_view>

#include "stack/keys/secret.hpp"

namespace mcptt::keys {

// In upper case. It is as secret as the octets are.
Secret to_hex(std::string_view octets);

// Nothing unless `text` is pairs of hexadecimal digits, in either case.
std::optional<Secret> from_hex(std::string_view text);

}  // namespace mcptt::keys
