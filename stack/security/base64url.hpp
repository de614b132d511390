#pragma once

#include <optional>
#include <string>
#include <string_view>

// RFC 7515 2: the URL alphabet, without padding.
namespace mcptt::security {

std::string base64url_encode(std::string_view bytes);

// Nothing unless `text` is the one spelling that base64url_encode gives.
std::optional<std::string> base64url_decode(std::string_view text);

}  // namespace mcptt::security
