#include "stack/base/log.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace mcptt {

LogLine& LogLine::add(std::string_view key, std::string_view value) {
  const auto is_printable = [](unsigned char c) { return c >= ' ' && c < 0x7f; };
  const auto is_bare = [&](char c) {
    return is_printable(static_cast<unsigned char>(c)) && c != ' ' && c != '"' && c != '=' && c != '\\';
  };
  if (!text_.empty()) text_ += ' ';
  text_.append(key) += '=';
  if (!value.empty() && std::all_of(value.begin(), value.end(), is_bare)) {
    text_ += value;
    return *this;
  }
  text_ += '"';
  for (const char c : value) {
    const auto octet = static_cast<unsigned char>(c);
    if (c == '"' || c == '\\') text_ += '\\';
    if (is_printable(octet)) {
      text_ += c;
    } else {
      text_ += fmt::format("\\x{:02x}", octet);
    }
  }
  text_ += '"';
  return *this;
}

}  // namespace mcptt
