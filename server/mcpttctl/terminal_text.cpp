#include "server/mcpttctl/terminal_text.hpp"

#include <algorithm>
#include <bit>
#include <clocale>
#include <cwchar>

#include "stack/http/message.hpp"

namespace mcptt::ctl {
namespace {

struct Character {
  char32_t code;
  std::size_t octets;
};

// RFC 3629 3, for text that is known to be valid.
Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  const auto octets = static_cast<std::size_t>(std::countl_one(lead));
  if (octets == 0) return {lead, 1};
  char32_t code = lead & (0x7fU >> octets);
  for (const char next : text.substr(1, octets - 1))
    code = code << 6U | (static_cast<char32_t>(next) & 0x3fU);
  return {code, std::min(octets, text.size())};
}

bool steers_terminal(char32_t code) {
  const bool control = code < 0x20 || (code >= 0x7f && code <= 0x9f);
  const bool breaks_or_reorders = (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
  return control || breaks_or_reorders;
}

}  // namespace

std::string one_line(std::string_view text) {
  const std::string valid = http::valid_utf8(text);
  std::string line;
  for (std::string_view rest = valid; !rest.empty();) {
    const auto [code, octets] = first_character(rest);
    line += steers_terminal(code) ? " " : rest.substr(0, octets);
    rest.remove_prefix(octets);
  }
  return line;
}

std::size_t display_width(std::string_view text) {
  // What we print is UTF-8, whatever the user's locale is.
  static auto* const utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  auto* const before = uselocale(utf8);
  std::size_t width = 0;
  while (!text.empty()) {
    const auto [code, octets] = first_character(text);
    const int columns = wcwidth(static_cast<wchar_t>(code));
    width += columns < 0 ? 1 : static_cast<std::size_t>(columns);
    text.remove_prefix(octets);
  }
  uselocale(before);
  return width;
}

std::string padded(std::string text, std::size_t width) {
  text.append(width - std::min(width, display_width(text)), ' ');
  return text;
}

}  // namespace mcptt::ctl
