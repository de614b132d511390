#pragma once

#include "stack/base/random.hpp"

namespace mcptt::test {

// SplitMix64: the same numbers from the same seed, on every machine.
class SeededRandom final : public Random {
 public:
  explicit SeededRandom(std::uint64_t seed) : state_(seed) {}

  std::uint64_t next() override {
    std::uint64_t bits = state_ += 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
    return bits ^ (bits >> 31U);
  }
  bool chance(double probability) { return static_cast<double>(next32()) < probability * 0x1p32; }

 private:
  std::uint64_t state_;
};

}  // namespace mcptt::test
