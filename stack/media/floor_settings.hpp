#pragma once

#include <cstdint>

#include "stack/media/floor_timers.hpp"

namespace mcptt::media {

struct FloorSettings {
  FloorTimers timers;
  // From this effective priority up, a request pre-empts a holder of lower priority (TS 24.380 4.1.1.4).
  std::uint8_t preemptive_priority = 255;
};

}  // namespace mcptt::media
