// The counts behind the metrics of the floor.
#include <numeric>

#include "tests/server/trace/tracing.hpp"

namespace mcptt::test {
namespace {

class FloorCounts : public System {
 protected:
  server::MediaCounters counters() { return server.node().media_counters(); }
  std::uint64_t grants_up_to(double seconds) {
    const auto& bounds = server::MediaCounters::floor_grant_bounds;
    const auto times = counters().floor_grant_times;
    return std::accumulate(times.begin(),
                           times.begin() + (std::ranges::upper_bound(bounds, seconds) - bounds.begin()),
                           std::uint64_t{0});
  }

  User& alice = add_user("alice");
};

TEST_F(FloorCounts, RingingIsNoPartOfAnImplicitRequestsWait) {
  auto& bob = add_user("bob");
  alice.call(bob, ringing);
  network.advance(5s);
  bob.answer();
  alice.release();
  bob.press();
  EXPECT_EQ(grants_up_to(0.0001), 2U);
  EXPECT_EQ(counters().floor_grant_seconds, 0);
}

TEST_F(FloorCounts, TimeInTheQueueCounts) {
  auto& bob = add_user("bob");
  alice.call(bob);
  alice.talk(500ms);
  bob.press();
  alice.talk(2s);
  alice.release();
  network.advance(3s);  // Floor Granted is repeated
  EXPECT_EQ(grants_up_to(1), 1U);
  EXPECT_EQ(grants_up_to(3), 2U);
  EXPECT_DOUBLE_EQ(counters().floor_grant_seconds, 2);
}

TEST_F(FloorCounts, SoDoesTheWaitForAPreemptedTalker) {
  auto& bob = add_user("bob");
  alice.call(bob);
  alice.talk(100ms);
  network.black_hole({host_of(alice), 0});
  bob.press(50);
  EXPECT_EQ(grants_up_to(30), 1U);
  network.advance(4s);
  EXPECT_EQ(grants_up_to(30), 2U);
  EXPECT_EQ(grants_up_to(0.3), 1U);
}

TEST_F(FloorCounts, DenialsGoByTheirCause) {
  auto& bob = add_user("bob", [](client::Settings& settings) { settings.queueing = false; });
  alice.call(bob);
  bob.press();
  EXPECT_EQ(server::floor_denial_causes.front(), "floor_taken");
  EXPECT_THAT(counters().floor_denials, testing::ElementsAre(1, 0, 0, 0, 0));
  EXPECT_EQ(grants_up_to(30), 1U);
}

}  // namespace
}  // namespace mcptt::test
