#pragma once

#include <cstdint>

#include "stack/base/clock.hpp"

// NTP timestamps (RFC 5905 6): seconds since 1900 in 32 bits, which start again in 2036, and then a fraction.
namespace mcptt::keys {

inline constexpr std::chrono::seconds from_1900_to_1970{2'208'988'800};

inline std::uint64_t seconds_since_1900(WallTime time) {
  const auto seconds = std::chrono::floor<std::chrono::seconds>(time.time_since_epoch());
  return static_cast<std::uint64_t>((seconds + from_1900_to_1970).count());
}

inline std::uint64_t to_ntp(WallTime time) {
  const Duration part = time - std::chrono::floor<std::chrono::seconds>(time);
  // Rounded up, so that from_ntp() gives the same nanosecond.
  const auto fraction =
      ((static_cast<std::uint64_t>(part.count()) << 32U) + std::nano::den - 1) / std::nano::den;
  return seconds_since_1900(time) << 32U | fraction;
}

// In the era that puts it nearest to `now`.
inline WallTime from_ntp(std::uint64_t timestamp, WallTime now) {
  const std::chrono::seconds ahead(static_cast<std::int32_t>((timestamp >> 32U) - seconds_since_1900(now)));
  const Duration part((timestamp & UINT32_MAX) * std::nano::den >> 32U);
  return std::chrono::floor<std::chrono::seconds>(now) + ahead + part;
}

}  // namespace mcptt::keys
