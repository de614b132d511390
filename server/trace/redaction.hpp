#pragma once

#include <optional>
#include <string>
#include <string_view>

// Takes tokens and keys out of what a trace is to keep. Whatever cannot be read is taken out whole.
namespace mcptt::server {

inline constexpr std::string_view removed_mark = "[removed]";

// Every Content-Length in what it gives is true.
std::string redact_sip(std::string_view message, int depth = 0);

// Nothing when it cannot be read as that type, or the type is not known to hold no key. `depth` counts the
// bodies that it is inside.
std::optional<std::string> redact_body(std::string_view content_type, std::string_view body, int depth);
std::optional<std::string> redact_xml(std::string_view xml, int depth);
// Text that may hold a token, or a URI with headers and a body of its own.
std::string redact_value(std::string_view value, int depth = 0);

// The name of a header, an XML element or attribute, or an SDP attribute.
bool names_a_secret(std::string_view name);
std::string without_tokens(std::string_view text);

}  // namespace mcptt::server
