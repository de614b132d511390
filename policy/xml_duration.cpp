#include "policy/xml_duration.hpp"

#include <algorithm>
#include <array>
#include <span>

#include "stack/base/text.hpp"

namespace mcptt::policy {
namespace {

struct DurationUnit {
  char letter;
  Duration length;
};

constexpr Duration one_day = 24h;
constexpr Duration longest_duration = 100 * 365 * one_day;
constexpr std::array<DurationUnit, 3> date_units{{{'Y', 365 * one_day}, {'M', 30 * one_day}, {'D', one_day}}};
constexpr std::array<DurationUnit, 3> time_units{{{'H', 1h}, {'M', 1min}, {'S', 1s}}};

tl::unexpected<Error> no_duration() { return fail("is not a duration such as PT30S"); }
tl::unexpected<Error> too_long() { return fail("is longer than 100 years"); }

// Rounded up, so that only zero gives zero.
Duration fraction_of_a_second(std::string_view digits) {
  Duration sum{};
  Duration weight = 1s;
  for (const char digit : digits) {
    weight /= 10;
    if (weight == 0s && digit != '0') return sum + 1ns;
    sum += weight * (digit - '0');
  }
  return sum;
}

// `number` holds only digits and points.
Result<Duration> read_amount(std::string_view number, const DurationUnit& unit) {
  const auto [whole, fraction] = cut(number, '.');
  if (whole.empty() && fraction.empty()) return no_duration();
  if ((whole != number && unit.letter != 'S') || fraction.find('.') != std::string_view::npos)
    return no_duration();
  const auto count = whole.empty() ? 0 : parse_number<Duration::rep>(whole);
  if (!count || *count > longest_duration / unit.length) return too_long();
  return *count * unit.length + fraction_of_a_second(fraction);
}

// Each unit comes at most once, in order.
Result<Duration> read_amounts(std::string_view text, std::span<const DurationUnit> units) {
  Duration sum{};
  for (const auto& unit : units) {
    const auto end = text.find_first_not_of("0123456789.");
    if (end == std::string_view::npos || text[end] != unit.letter) continue;
    auto amount = read_amount(text.substr(0, end), unit);
    if (!amount) return amount;
    sum += *amount;
    if (sum > longest_duration) return too_long();
    text.remove_prefix(end + 1);
  }
  if (!text.empty()) return no_duration();
  return sum;
}

}  // namespace

Result<Duration> parse_xml_duration(std::string_view text) {
  const bool negative = text.starts_with('-');
  text.remove_prefix(negative ? 1 : 0);
  if (!text.starts_with('P') || text.size() == 1 || text.ends_with('T')) return no_duration();
  const auto [date, time] = cut(text.substr(1), 'T');
  const auto days = read_amounts(date, date_units);
  if (!days) return fail(days);
  const auto rest = read_amounts(time, time_units);
  if (!rest) return fail(rest);
  const auto sum = *days + *rest;
  if (sum > longest_duration) return too_long();
  return negative ? -sum : sum;
}

}  // namespace mcptt::policy
