// TS 33.180 F.2.1: keys last for a period, and nothing stops when the next begins. It is 10:00 at first.
#include "tests/services/security/secure_calls.hpp"

namespace mcptt::test {
namespace {

class KeyPeriods : public SecureCalls {
 protected:
  KeyPeriods() : SecureCalls(Issuer::hourly) { kms.protect_everything(); }
};

TEST_F(KeyPeriods, CallsAndSessionsOutlastTheirPeriod) {
  auto& alice = add_with_sessions(trusted("alice"), 2);
  auto& bob = add_with_sessions(trusted("bob"), 2);
  network.advance(59min + 50s);
  alice.call(bob, full_duplex);
  for (const Duration wait : {0s, 20s, 1800s}) {
    network.advance(wait);
    for (User* holder : {&alice, &bob}) {
      holder->hold();
      holder->resume();
    }
    expect_encrypted_call(alice, bob);
  }
  EXPECT_EQ(alice.count<client::ChangeRefused>() + bob.count<client::ChangeRefused>(), 0U);
  alice.hang_up();

  alice.log_on();
  EXPECT_EQ(alice.count<Authorised>(), 2U);
  call_talk_and_part(bob, alice);
  EXPECT_TRUE(is_in_session(alice) && is_in_session(bob));
  EXPECT_EQ(alice.count<SessionClosed>() + bob.count<SessionClosed>(), 0U);
}

TEST_F(KeyPeriods, KeyThatIsMadeInOnePeriodOpensInTheNext) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  network.advance(60min - 50ms);
  network.set_conditions({.delay = 40ms});
  alice.call(bob);
  network.advance(1s);
  network.set_conditions({});
  expect_encrypted_call(alice, bob);
}

TEST_F(KeyPeriods, ClientWhoseKeysHaveRunOutKeepsItsCallButPlacesNoneUntilTheKmsIsBack) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  kms.down_for = {uri_of("alice")};
  network.advance(59min);
  alice.call(bob, full_duplex);
  network.advance(2min);
  expect_encrypted_call(alice, bob);
  alice.hang_up();
  EXPECT_FALSE(alice.engine().call(bob.id()));
  bob.call(alice);
  EXPECT_EQ(bob.refusal(), "488");

  kms.down_for.clear();
  network.advance(2min);
  call_talk_and_part(alice, bob);
}

}  // namespace
}  // namespace mcptt::test
