#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace mcptt::security {

// RFC 4648 4. White space is passed over, and the padding may be missing.
std::string base64_encode(std::string_view bytes);
std::optional<std::string> base64_decode(std::string_view text);

// RFC 7515 2: the URL alphabet, without padding. Nothing decodes but the one spelling that encoding gives.
std::string base64url_encode(std::string_view bytes);
std::optional<std::string> base64url_decode(std::string_view text);

}  // namespace mcptt::security
