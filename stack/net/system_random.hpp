#pragma once

#include <array>

#include "stack/base/random.hpp"

namespace mcptt::net {

// OpenSSL's generator, asked for many numbers at a time. For one thread.
class SystemRandom final : public Random {
 public:
  SystemRandom() = default;
  SystemRandom(const SystemRandom&) = delete;
  SystemRandom& operator=(const SystemRandom&) = delete;

  std::uint64_t next() override;

 private:
  std::array<std::uint64_t, 512> numbers_{};
  std::size_t left_ = 0;
};

}  // namespace mcptt::net
