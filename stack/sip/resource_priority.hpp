#pragma once

#include <string_view>

#include "stack/base/text.hpp"

// The grammar of a Resource-Priority value, such as "mcpttp.4" (RFC 4412 3.1).
namespace mcptt::sip {

// Either side of the dot.
inline bool is_dotless_token(std::string_view text) {
  constexpr std::string_view allowed = "abcdefghijklmnopqrstuvwxyz0123456789-!%*_+`'~";
  return !text.empty() && to_lower(text).find_first_not_of(allowed) == std::string::npos;
}

inline bool is_resource_priority(std::string_view text) {
  const auto [space, priority] = cut(text, '.');
  return is_dotless_token(space) && is_dotless_token(priority);
}

}  // namespace mcptt::sip
