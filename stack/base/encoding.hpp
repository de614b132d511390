#pragma once

#include <string>
#include <string_view>

#include "stack/base/result.hpp"

// Text as editors and spreadsheets save it.
namespace mcptt {

// The encoding that a byte-order mark shows, or the zeros in a first character of UTF-16 or UTF-32. Empty
// when the bytes do not tell.
std::string_view marked_encoding(std::string_view bytes);

// The text in UTF-8, without a byte-order mark. Unless it is marked, it is taken to be in `encoding`, which
// is any name that iconv knows. The error has the line of the first octet that does not fit.
Result<std::string> decode_text(std::string_view bytes, std::string_view encoding = "UTF-8");

}  // namespace mcptt
