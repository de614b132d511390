#include "stack/base/encoding.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>

namespace mcptt {
namespace {

constexpr std::string_view utf8_mark = "\xef\xbb\xbf";

// Whatever ends the lines: LF, CRLF or CR.
int line_after(std::string_view text) {
  return 1 + static_cast<int>(std::max(std::ranges::count(text, '\n'), std::ranges::count(text, '\r')));
}

}  // namespace

std::string_view marked_encoding(std::string_view bytes) {
  using std::string_view_literals::operator""sv;
  if (bytes.size() < 2) return {};
  if (bytes[0] == '\0') return bytes[1] == '\0' ? "UTF-32BE" : "UTF-16BE";
  if (bytes[1] == '\0' || bytes.starts_with("\xff\xfe"))
    return bytes.substr(2).starts_with("\0\0"sv) ? "UTF-32LE" : "UTF-16LE";
  if (bytes.starts_with("\xfe\xff")) return "UTF-16BE";
  return bytes.starts_with(utf8_mark) ? "UTF-8" : "";
}

Result<std::string> decode_text(std::string_view bytes, std::string_view encoding) {
  const auto marked = marked_encoding(bytes);
  const std::string name(marked.empty() ? encoding : marked);
  // After a slash, iconv takes orders to drop or replace characters.
  const bool plain = !name.empty() && name.find('/') == std::string::npos;
  auto* opened = plain ? iconv_open("UTF-8", name.c_str()) : nullptr;
  if (!plain || reinterpret_cast<std::intptr_t>(opened) == -1)
    return fail(fmt::format("\"{}\" is not a known encoding; iconv --list gives those that are", name));
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, iconv_close);

  std::string text;
  text.reserve(bytes.size());
  std::array<char, 4096> block{};
  char* in = const_cast<char*>(bytes.data());  // iconv only reads it
  std::size_t left = bytes.size();
  for (bool ended = false; !ended;) {
    char* out = block.data();
    std::size_t room = block.size();
    ended = left == 0;  // some code pages hold back a last letter, in case an accent follows
    const bool stuck = iconv(opened, ended ? nullptr : &in, &left, &out, &room) == SIZE_MAX && errno != E2BIG;
    text.append(block.data(), out);
    if (stuck) {
      const unsigned octet = left == 0 ? 0U : static_cast<unsigned char>(*in);
      return fail(fmt::format("the octet 0x{:02X} is not {} text", octet, name), line_after(text));
    }
  }
  while (text.starts_with(utf8_mark)) text.erase(0, utf8_mark.size());
  return text;
}

}  // namespace mcptt
