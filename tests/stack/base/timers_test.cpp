#include "stack/base/clock.hpp"

#include <gtest/gtest.h>

#include <deque>
#include <map>
#include <memory>

#include "tests/simulation/seeded_random.hpp"

namespace mcptt {
namespace {

TEST(Timers, FireAsASortedListWould) {
  using Firing = std::pair<Instant, std::size_t>;
  test::SeededRandom random(1);
  Clock clock;
  std::deque<Timer> timers;
  while (timers.size() < 50) timers.emplace_back(clock);
  std::multimap<Instant, std::size_t> model;  // equal keys stay in the order of insertion
  std::vector<Firing> fired;

  for (int step = 0; step < 5000; ++step) {
    const std::size_t which = random.next() % timers.size();
    std::erase_if(model, [&](const auto& entry) { return entry.second == which; });
    if (random.next() % 4 == 0) {
      timers[which].stop();
    } else {
      const Duration delay = random.next32() % 40 * 1ms;
      timers[which].start(delay, [&, which] { fired.emplace_back(clock.now(), which); });
      model.emplace(clock.now() + delay, which);
    }
    if (random.next() % 8 != 0) continue;
    clock.advance(random.next32() % 10 * 1ms);
    const auto due = model.upper_bound(clock.now());
    ASSERT_EQ(std::exchange(fired, {}), std::vector<Firing>(model.begin(), due));
    model.erase(model.begin(), due);
    ASSERT_EQ(clock.running_timers(), model.size());
  }
}

TEST(Timers, MayRestartOrDestroyThemselvesAndEachOther) {
  Clock clock;
  auto first = std::make_unique<Timer>(clock);
  auto second = std::make_unique<Timer>(clock);
  first->start(1s, [&] {
    second.reset();
    first->start(0s, [&] { first.reset(); });
  });
  second->start(1s, [] { ADD_FAILURE(); });
  clock.advance(1s);
  EXPECT_EQ(first, nullptr);
  EXPECT_EQ(clock.running_timers(), 0U);
}

TEST(Timers, TakeAnyDelayAndMayOutliveTheirClock) {
  auto clock = std::make_unique<Clock>();
  Timer never(*clock);
  Timer overdue(*clock);
  never.start(Duration::max(), [] {});
  overdue.start(-1s, [] {});
  EXPECT_EQ(clock->next_deadline(), clock->now());
  clock->advance(24h);
  EXPECT_TRUE(never.running());
  EXPECT_FALSE(overdue.running());
  EXPECT_EQ(clock->wall(), WallTime(24h));
  clock.reset();
  EXPECT_FALSE(never.running());
}

}  // namespace
}  // namespace mcptt
