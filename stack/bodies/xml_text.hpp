#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "stack/base/result.hpp"

// The characters of an XML document (XML 1.0 2.2, 4.1 and 4.3.3).
namespace mcptt::bodies {

// The document in UTF-8 without a byte-order mark, every character of it legal. The result points into
// `bytes`, or into `converted` when they were in UTF-16 or Latin-1.
Result<std::string_view> decode_xml(std::string_view bytes, std::string& converted);

// Nothing when a reference is malformed, unknown, or stands for an illegal character.
std::optional<std::string> resolve_references(std::string_view text);

// Fit for content and for a value in double quotes. What XML cannot carry becomes U+FFFD.
void append_escaped(std::string& out, std::string_view text);

int line_at(std::string_view text, std::size_t offset);

}  // namespace mcptt::bodies
