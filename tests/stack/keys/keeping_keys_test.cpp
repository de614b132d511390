#include <gtest/gtest.h>

#include "stack/keys/key_keeper.hpp"
#include "tests/simulation/network.hpp"
#include "tests/stack/keys/parties.hpp"

namespace mcptt::keys {
namespace {

class KeepingKeys : public testing::Test {
 protected:
  KeepingKeys() {
    keeper.emplace(
        network.add_host(),
        [this](WallTime, KeysFetched given) {
          ++attempts;
          done = std::move(given);
        },
        [this](const Result<>& outcome) { told(outcome); });
    network.settle();
  }

  WallTime now() { return network.clock().wall(); }
  std::shared_ptr<const KeyRing> ring_at(WallTime time) const { return kms.ring_for(test::alice, time); }

  Duration wait_for_next_attempt() {
    const auto pause = network.clock().next_deadline().value() - network.clock().now();
    const int before = attempts;
    network.advance(pause);
    EXPECT_EQ(attempts, before + 1);
    return pause;
  }

  // The simulation starts two hours into a period.
  KeyIssuer kms = test::new_kms({"kms.example.org", 4 * 3600});
  test::Network network;
  int attempts = 0;
  KeysFetched done;
  std::vector<bool> outcomes;
  KeyKeeper::Listener told = [this](const Result<>& outcome) { outcomes.push_back(outcome.has_value()); };
  std::optional<KeyKeeper> keeper;
};

TEST_F(KeepingKeys, OneAttemptRunsAtATime) {
  keeper->fetch();
  EXPECT_EQ(attempts, 1);
  EXPECT_FALSE(keeper->ring());
  done(ring_at(now()));
  EXPECT_TRUE(keeper->ring());
  keeper->fetch();
  EXPECT_EQ(attempts, 2);
}

TEST_F(KeepingKeys, ItFetchesAgainWellBeforeTheKeysEnd) {
  done(ring_at(now()));
  const auto pause = wait_for_next_attempt();
  EXPECT_TRUE(pause >= 30min && pause <= 1h);
}

TEST_F(KeepingKeys, FailuresKeepTheRingAndLengthenThePauses) {
  const auto ring = ring_at(now());
  done(ring);
  wait_for_next_attempt();
  for (const auto longest : {1s, 2s, 4s, 8s, 16s, 30s, 30s}) {
    done(fail("the KMS is down"));
    const auto pause = wait_for_next_attempt();
    EXPECT_TRUE(2 * pause >= longest && pause <= longest);
  }
  EXPECT_EQ(keeper->ring(), ring);
  done(ring);
  wait_for_next_attempt();
  done(fail("the KMS is down"));
  EXPECT_TRUE(wait_for_next_attempt() <= 1s);
}

TEST_F(KeepingKeys, KeysForAnotherTimeAreAFailure) {
  done(ring_at(now() - 4h));
  EXPECT_FALSE(keeper->ring());
  EXPECT_EQ(outcomes, std::vector{false});
}

TEST_F(KeepingKeys, AnAnswerMayOutliveTheKeeper) {
  keeper.reset();
  done(fail("too late"));
  EXPECT_TRUE(outcomes.empty());
}

TEST_F(KeepingKeys, TheListenerMayDestroyTheKeeper) {
  told = [this](const Result<>&) { keeper.reset(); };
  done(fail("the KMS is down"));
  EXPECT_EQ(network.clock().running_timers(), 0U);
}

}  // namespace
}  // namespace mcptt::keys
