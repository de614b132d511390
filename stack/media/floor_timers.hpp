#pragma once

#include "stack/base/clock.hpp"

// TS 24.380 clause 11. A counter includes the first send.
namespace mcptt::media {

// The floor control server's timers and limits.
struct FloorTimers {
  Duration end_of_rtp = 4s;     // T1
  Duration stop_talking = 30s;  // T2
  Duration grace = 3s;          // T3
  Duration inactivity = 30s;    // T4; zero never expires
  Duration repeat_idle = 1s;    // T7
  Duration repeat_revoke = 1s;  // T8
  Duration repeat_grant = 1s;   // T20
  unsigned idle_sends = 10;     // C7
  unsigned grant_sends = 3;     // C20
  unsigned queue_depth = 1;     // with 0, a request that would be queued gets Deny 7

  bool operator==(const FloorTimers&) const = default;
};

// A floor participant's timers and limits.
struct FloorClientTimers {
  Duration repeat_release = 1s;           // T100
  Duration repeat_request = 1s;           // T101
  Duration end_of_rtp = 4s;               // T103
  Duration repeat_position_request = 1s;  // T104
  Duration take_up_grant = 2s;            // T132
  unsigned release_sends = 3;             // C100
  unsigned request_sends = 3;             // C101
  unsigned position_request_sends = 3;    // C104
};

}  // namespace mcptt::media
