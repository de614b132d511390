#include "stack/bodies/xml_text.hpp"

#include <algorithm>
#include <array>
#include <cstdint>

#include "stack/base/text.hpp"

namespace mcptt::bodies {
namespace {

constexpr char32_t replacement_character = 0xfffd;

bool is_xml_character(char32_t c) {
  if (c < 0x20) return c == '\t' || c == '\n' || c == '\r';
  return c < 0xd800 || (c >= 0xe000 && c <= 0xfffd) || (c >= 0x10000 && c <= 0x10ffff);
}

char32_t octet_at(std::string_view text, std::size_t at) { return static_cast<unsigned char>(text[at]); }

// The octets that the first character takes. 0 when it is not UTF-8 (RFC 3629), or not legal in XML.
std::size_t legal_character_size(std::string_view text) {
  const char32_t first = octet_at(text, 0);
  if (first < 0x80) return is_xml_character(first) ? 1 : 0;
  const std::size_t size = first >= 0xf0 ? 4 : first >= 0xe0 ? 3 : 2;
  if (first < 0xc0 || first >= 0xf8 || text.size() < size) return 0;
  char32_t c = first & (0x7fU >> size);
  for (std::size_t i = 1; i < size; ++i) {
    if ((octet_at(text, i) & 0xc0U) != 0x80) return 0;
    c = c << 6U | (octet_at(text, i) & 0x3fU);
  }
  constexpr std::array<char32_t, 5> lowest{0, 0, 0x80, 0x800, 0x10000};
  return c >= lowest[size] && is_xml_character(c) ? size : 0;
}

void append_utf8(std::string& out, char32_t c) {
  constexpr std::array<char32_t, 4> lead{0, 0xc0, 0xe0, 0xf0};
  unsigned following = c < 0x80 ? 0 : c < 0x800 ? 1 : c < 0x10000 ? 2 : 3;
  out += static_cast<char>(lead[following] | c >> (6 * following));
  while (following-- > 0) out += static_cast<char>(0x80U | (c >> (6 * following) & 0x3fU));
}

// A lone surrogate or an odd last octet comes out as an illegal character.
std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit_at = [&](std::size_t at) -> char32_t {
    if (at + 1 >= bytes.size()) return 0;
    return octet_at(bytes, big_endian ? at : at + 1) << 8U | octet_at(bytes, big_endian ? at + 1 : at);
  };
  std::string text;
  text.reserve(bytes.size() / 2);
  for (std::size_t at = 0; at < bytes.size(); at += 2) {
    char32_t c = unit_at(at);
    if ((c & 0xfc00U) == 0xd800 && (unit_at(at + 2) & 0xfc00U) == 0xdc00) {
      at += 2;
      c = 0x10000 + ((c & 0x3ffU) << 10U | (unit_at(at) & 0x3ffU));
    }
    append_utf8(text, c);
  }
  return text;
}

std::string from_latin1(std::string_view bytes) {
  std::string text;
  text.reserve(bytes.size());
  for (const char c : bytes) append_utf8(text, static_cast<unsigned char>(c));
  return text;
}

bool declares_latin1(std::string_view bytes) {
  bytes = trim(bytes);
  if (!bytes.starts_with("<?xml")) return false;
  const auto declaration = bytes.substr(0, bytes.find('>'));
  const auto quote = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (quote == std::string_view::npos) return false;
  const auto name = cut(declaration.substr(quote + 1), declaration[quote]).first;
  return equals_ignoring_case(name, "ISO-8859-1") || equals_ignoring_case(name, "latin1");
}

// XML 1.0 appendix F
std::string_view in_utf8(std::string_view bytes, std::string& converted) {
  using std::string_view_literals::operator""sv;
  if (bytes.starts_with("\xfe\xff") || bytes.starts_with("\0<"sv)) return converted = from_utf16(bytes, true);
  if (bytes.starts_with("\xff\xfe") || bytes.starts_with("<\0"sv))
    return converted = from_utf16(bytes, false);
  if (declares_latin1(bytes)) return converted = from_latin1(bytes);
  return bytes;
}

std::optional<char32_t> referenced_character(std::string_view name) {
  if (name == "lt") return '<';
  if (name == "gt") return '>';
  if (name == "amp") return '&';
  if (name == "quot") return '"';
  if (name == "apos") return '\'';
  if (!name.starts_with('#')) return std::nullopt;
  const bool hexadecimal = name.starts_with("#x");
  name.remove_prefix(hexadecimal ? 2 : 1);
  std::uint32_t c = 0;
  const char* end = name.data() + name.size();
  if (std::from_chars(name.data(), end, c, hexadecimal ? 16 : 10).ptr != end) return std::nullopt;
  if (!is_xml_character(c)) return std::nullopt;
  return c;
}

std::string_view reference_for(char c) {
  switch (c) {
    case '<':
      return "&lt;";
    case '>':
      return "&gt;";
    case '&':
      return "&amp;";
    case '"':
      return "&quot;";
    case '\t':
      return "&#9;";
    case '\n':
      return "&#10;";
    case '\r':
      return "&#13;";
    default:
      return {};
  }
}

}  // namespace

Result<std::string_view> decode_xml(std::string_view bytes, std::string& converted) {
  constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
  auto text = in_utf8(bytes, converted);
  if (text.starts_with(byte_order_mark)) text.remove_prefix(byte_order_mark.size());
  const auto is_printable_ascii = [](unsigned char c) { return c >= 0x20 && c < 0x80; };
  for (auto rest = text;;) {
    rest = {std::find_if_not(rest.begin(), rest.end(), is_printable_ascii), rest.end()};
    if (rest.empty()) return text;
    const auto size = legal_character_size(rest);
    if (size == 0) {
      return fail("a character is wrongly encoded, or not allowed in XML; save the document as UTF-8",
                  line_at(text, text.size() - rest.size()));
    }
    rest.remove_prefix(size);
  }
}

std::optional<std::string> resolve_references(std::string_view text) {
  std::string resolved;
  resolved.reserve(text.size());
  for (auto start = text.find('&'); start != std::string_view::npos; start = text.find('&')) {
    const auto end = text.find(';', start);
    if (end == std::string_view::npos) return std::nullopt;
    const auto c = referenced_character(text.substr(start + 1, end - start - 1));
    if (!c) return std::nullopt;
    resolved += text.substr(0, start);
    append_utf8(resolved, *c);
    text.remove_prefix(end + 1);
  }
  resolved += text;
  return resolved;
}

void append_escaped(std::string& out, std::string_view text) {
  const auto stands_for_itself = [](char c) { return c >= ' ' && c <= '~' && reference_for(c).empty(); };
  while (!text.empty()) {
    auto size = static_cast<std::size_t>(std::find_if_not(text.begin(), text.end(), stands_for_itself) -
                                         text.begin());
    if (size == 0 && reference_for(text[0]).empty()) size = legal_character_size(text);
    if (size > 0) {
      out += text.substr(0, size);
    } else if (const auto reference = reference_for(text[0]); !reference.empty()) {
      out += reference;
    } else {
      append_utf8(out, replacement_character);
    }
    text.remove_prefix(std::max<std::size_t>(size, 1));
  }
}

int line_at(std::string_view text, std::size_t offset) {
  const auto before = text.substr(0, offset);
  return 1 + static_cast<int>(std::count(before.begin(), before.end(), '\n'));
}

}  // namespace mcptt::bodies
