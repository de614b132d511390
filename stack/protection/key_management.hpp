#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "stack/base/text.hpp"
#include "stack/security/base64.hpp"

// A MIKEY message as the value of a=key-mgmt (RFC 4567 3.1).
namespace mcptt::protection {

inline std::string as_key_management(std::string_view message) {
  return "mikey " + security::base64_encode(message);
}

// Nothing when it is another protocol's, or no base64.
inline std::optional<std::string> mikey_in(std::string_view key_management) {
  const auto [protocol, data] = cut(trim(key_management), ' ');
  return equals_ignoring_case(protocol, "mikey") && !data.empty() ? security::base64_decode(data)
                                                                  : std::nullopt;
}

}  // namespace mcptt::protection
