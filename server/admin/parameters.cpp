#include "server/admin/parameters.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ctime>

namespace mcptt::server {
namespace {

// RFC 3339 5.6. A time beyond what WallTime can hold is taken as its limit.
std::optional<WallTime> read_internet_time(const std::string& text) {
  using namespace std::chrono;
  std::tm parts{};
  const char* rest = strptime(text.c_str(), "%Y-%m-%dT%H:%M:%S", &parts);
  if (rest == nullptr) return std::nullopt;
  Duration fraction{};
  if (*rest == '.') {
    Duration unit = 1s;
    for (++rest; *rest >= '0' && *rest <= '9'; ++rest) fraction += (unit /= 10) * (*rest - '0');
  }
  std::tm zone{};
  if (strptime(rest, "%z", &zone) != text.c_str() + text.size()) return std::nullopt;
  const auto date = year(parts.tm_year + 1900) / (parts.tm_mon + 1) / parts.tm_mday;
  if (!date.ok()) return std::nullopt;
  const seconds whole = sys_days(date).time_since_epoch() + hours(parts.tm_hour) + minutes(parts.tm_min) +
                        seconds(parts.tm_sec - zone.tm_gmtoff);
  constexpr seconds furthest = duration_cast<seconds>(WallTime::duration::max()) - 1s;
  return WallTime(std::clamp(whole, -furthest, furthest)) + fraction;
}

}  // namespace

std::optional<std::uint64_t> Parameters::number(const std::string& name, std::uint64_t least,
                                                std::uint64_t most) {
  const auto given = text(name);
  const auto value = parse_number<std::uint64_t>(given);
  if (value && *value >= least && *value <= most) return value;
  if (!given.empty()) refuse(name, fmt::format("must be a number from {} to {}", least, most));
  return std::nullopt;
}

bool Parameters::flag(const std::string& name) {
  const auto given = text(name);
  if (!given.empty() && given != "true" && given != "false") refuse(name, "must be true or false");
  return given == "true";
}

McpttId Parameters::user(const std::string& name) {
  const auto given = text(name);
  const auto id = McpttId::parse(given);
  if (!id && !given.empty()) refuse(name, "must be a sip: or tel: URI");
  return id.value_or(McpttId());
}

std::optional<WallTime> Parameters::time(const std::string& name) {
  const auto given = text(name);
  const auto value = read_internet_time(given);
  if (!value && !given.empty()) refuse(name, "must be a time such as 2026-01-31T08:00:00Z");
  return value;
}

void Parameters::refuse(const std::string& name, const std::string& why) {
  if (!fault_) fault_ = http::problem(400, name + " " + why, name);
}

}  // namespace mcptt::server
