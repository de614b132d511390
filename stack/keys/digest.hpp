#pragma once

#include <initializer_list>
#include <string_view>

#include "stack/keys/secret.hpp"

namespace mcptt::keys {

inline constexpr std::size_t digest_size = 32;

// SHA-256 of the parts, one after another.
Secret digest_of(std::initializer_list<std::string_view> parts);

}  // namespace mcptt::keys
