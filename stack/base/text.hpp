#pragma once

#include <charconv>
#include <concepts>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

// ASCII text as protocols use it. Nothing here depends on the locale.
namespace mcptt {

bool equals_ignoring_case(std::string_view a, std::string_view b);
std::string to_lower(std::string_view text);
std::string_view trim(std::string_view text);

// What stands before and after the first `separator`. Without one, the second is empty.
std::pair<std::string_view, std::string_view> cut(std::string_view text, char separator);

// The trimmed, non-empty pieces between any of `separators`.
std::vector<std::string_view> split(std::string_view text, std::string_view separators);

// The value of `name` in "a=1;b;c=2", whatever the name's case: empty for `b`, nothing when absent.
std::optional<std::string_view> find_parameter(std::string_view parameters, std::string_view name);

// Nothing when an escape is cut short or not hexadecimal.
std::optional<std::string> percent_decode(std::string_view text);

// Escapes all but the unreserved characters of RFC 3986 and those in `keep`.
std::string percent_encode(std::string_view text, std::string_view keep = {});

// The whole of `text` as a decimal number that fits T.
template <std::integral T>
std::optional<T> parse_number(std::string_view text) {
  T value{};
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc{} || stop != end) return std::nullopt;
  return value;
}

}  // namespace mcptt
