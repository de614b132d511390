#pragma once

#include <cstdint>
#include <string>
#include <string_view>

// Integers in network order. Whoever reads has checked that the octets are there.
namespace mcptt::media {

inline std::uint8_t read8(std::string_view octets, std::size_t at) {
  return static_cast<std::uint8_t>(octets[at]);
}

inline std::uint16_t read16(std::string_view octets, std::size_t at) {
  return static_cast<std::uint16_t>(read8(octets, at) << 8U | read8(octets, at + 1));
}

inline std::uint32_t read32(std::string_view octets, std::size_t at) {
  return std::uint32_t{read16(octets, at)} << 16U | read16(octets, at + 2);
}

// Each appends the low octets of `value`.
inline void append8(std::string& octets, std::size_t value) { octets.push_back(static_cast<char>(value)); }

inline void append16(std::string& octets, std::size_t value) {
  append8(octets, value >> 8U);
  append8(octets, value);
}

inline void append32(std::string& octets, std::uint32_t value) {
  append16(octets, value >> 16U);
  append16(octets, value);
}

}  // namespace mcptt::media
