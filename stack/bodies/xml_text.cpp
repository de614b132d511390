#include "stack/bodies/xml_text.hpp"

#include <algorithm>
#include <array>
#include <cstdint>

#include "stack/base/encoding.hpp"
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

// Anyone may send a body, so it cannot choose among all of iconv's converters. Empty for any other name.
std::string_view declared_code_page(std::string_view bytes) {
  bytes = trim(bytes);
  if (!bytes.starts_with("<?xml")) return {};
  const auto declaration = bytes.substr(0, bytes.find('>'));
  const auto quote = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (quote == std::string_view::npos) return {};
  const auto name = cut(declaration.substr(quote + 1), declaration[quote]).first;
  if (name == "UTF-8") return {};
  for (const std::string_view family : {"windows-125", "cp125", "ISO-8859-", "latin"}) {
    if (equals_ignoring_case(name.substr(0, family.size()), family)) return name;
  }
  return {};
}

tl::unexpected<Error> wrongly_encoded(int line) {
  return fail("a character is wrongly encoded, or not allowed in XML; save the document as UTF-8", line);
}

Result<std::string_view> with_legal_characters(std::string_view text) {
  const auto is_printable_ascii = [](unsigned char c) { return c >= 0x20 && c < 0x80; };
  for (auto rest = text;;) {
    rest = {std::find_if_not(rest.begin(), rest.end(), is_printable_ascii), rest.end()};
    if (rest.empty()) return text;
    const auto size = legal_character_size(rest);
    if (size == 0) return wrongly_encoded(line_at(text, text.size() - rest.size()));
    rest.remove_prefix(size);
  }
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

// XML 1.0 appendix F
Result<std::string_view> decode_xml(std::string_view bytes, std::string& converted) {
  auto encoding = marked_encoding(bytes);
  if (encoding == "UTF-8") return with_legal_characters(bytes.substr(3));
  if (encoding.empty()) encoding = declared_code_page(bytes);
  if (encoding.empty()) return with_legal_characters(bytes);
  auto text = decode_text(bytes, encoding);
  if (!text) return wrongly_encoded(std::max(text.error().line, 1));
  converted = std::move(*text);
  return with_legal_characters(converted);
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
