#include "server/mcpttctl/time_span.hpp"

#include "stack/base/text.hpp"
#include "stack/base/time_text.hpp"

namespace mcptt::ctl {

std::optional<std::chrono::seconds> parse_span(std::string_view text) {
  constexpr std::string_view units = "smhd";
  constexpr std::array<std::chrono::seconds, 4> lengths{1s, 1min, 1h, 24h};
  const std::size_t unit = text.empty() ? std::string_view::npos : units.find(text.back());
  const bool has_unit = unit != std::string_view::npos;
  if (has_unit) text.remove_suffix(1);
  const auto span = lengths.at(has_unit ? unit : 0) * parse_number<std::uint32_t>(text).value_or(0);
  // The clock's range has an end.
  if (span == 0s || span > std::chrono::years(50)) return std::nullopt;
  return span;
}

std::optional<std::string> time_for_server(const std::string& text) {
  constexpr std::string_view date = "YYYY-MM-DD";
  if (text.size() >= date.size() && text[4] == '-' && text[7] == '-')
    return text.size() == date.size() ? text + "T00:00:00Z" : text;
  const auto span = parse_span(text);
  // A bare number could as well be a year or an hour.
  if (!span || parse_number<std::uint32_t>(text)) return std::nullopt;
  return utc_text(std::chrono::system_clock::now() - *span) + "Z";
}

}  // namespace mcptt::ctl
