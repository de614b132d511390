// Speech at the turn from one call of a pre-established session to the next, by clients whose RTP clocks
// differ.
#include "server/media/late_packets.hpp"

#include <gtest/gtest.h>

#include "stack/media/rtp.hpp"

namespace mcptt::server {
namespace {

// The client was last heard at 0 with timestamp 8000. That call ended at 100 ms, and it confirmed the next at
// 300 ms.
struct TurnOfCalls : testing::Test {
  TurnOfCalls() {
    EXPECT_TRUE(hears(0ms, 8000));
    late.on_call_ended(start + 100ms);
    late.on_call_confirmed(start + 300ms);
  }

  bool hears(Duration at, std::uint32_t timestamp, bool marker = false) {
    const auto packet =
        media::write_rtp({.marker = marker, .payload_type = 96, .timestamp = timestamp, .ssrc = 7}, "x");
    return late.admits(start + at) && late.admits_speech(packet, start + at);
  }

  Instant start = Instant() + 1h;
  LatePackets late;
};

TEST_F(TurnOfCalls, ClockThatRunsOnTellsOldSpeechFromNew) {
  EXPECT_FALSE(hears(310ms, 8320));
  EXPECT_TRUE(hears(320ms, 8000 + 16 * 320, true));
  EXPECT_FALSE(hears(330ms, 8640));
  EXPECT_TRUE(hears(340ms, 8000 + 17 * 320));
}

TEST_F(TurnOfCalls, ClientThatCountsOnlyItsFramesLosesNothing) {
  EXPECT_TRUE(hears(320ms, 8320, true));
  EXPECT_TRUE(hears(340ms, 8640));
}

TEST_F(TurnOfCalls, ClientThatRestartsItsClockLosesNothing) {
  EXPECT_TRUE(hears(320ms, 0, true));
  EXPECT_TRUE(hears(340ms, 320));
}

}  // namespace
}  // namespace mcptt::server
