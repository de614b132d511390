#pragma once

#include <algorithm>

#include "stack/base/clock.hpp"
#include "stack/base/random.hpp"

namespace mcptt {

// The pauses between attempts grow, and are spread, so that a restarted server is not met by all its clients
// at once.
class GrowingPauses {
 public:
  Duration next(Random& random) {
    longest_ = std::clamp<Duration>(2 * longest_, 1s, 30s);
    return longest_ / 2 + longest_ / 2 * (random.next32() % 100) / 100;
  }
  void reset() { longest_ = {}; }

 private:
  Duration longest_{};
};

}  // namespace mcptt
