#pragma once

#include <array>
#include <ctime>
#include <string>

#include "stack/base/clock.hpp"

namespace mcptt {

// "2026-01-01T10:00:00", in UTC.
inline std::string utc_text(WallTime time) {
  const std::time_t seconds = std::chrono::system_clock::to_time_t(time);
  std::tm parts{};
  gmtime_r(&seconds, &parts);
  std::array<char, 32> text{};
  return {text.data(), std::strftime(text.data(), text.size(), "%FT%T", &parts)};
}

}  // namespace mcptt
