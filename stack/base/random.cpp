#include "stack/base/random.hpp"

#include <fmt/core.h>

#include <string_view>

namespace mcptt {

std::string Random::token() {
  constexpr std::string_view digits = "0123456789abcdefghijklmnopqrstuv";
  std::string text(13, '0');
  std::uint64_t bits = next();
  for (char& c : text) {
    c = digits[bits & 31U];
    bits >>= 5U;
  }
  return text;
}

std::string Random::uuid() {
  const std::uint64_t high = next();
  const std::uint64_t low = next();
  return fmt::format("{:08x}-{:04x}-4{:03x}-{:04x}-{:012x}", high >> 32U, (high >> 16U) & 0xffffU,
                     high & 0xfffU, 0x8000U | (low >> 50U), low & 0xffffffffffffU);
}

}  // namespace mcptt
