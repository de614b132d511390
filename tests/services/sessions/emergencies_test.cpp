// TS 24.379 6.2.8.3 and 11.1.1.2.2.1: emergency private calls, in every pairing.
#include "tests/services/sessions/pairings.hpp"

namespace mcptt::test {
namespace {

std::string states_of(User& user, const User& peer) {
  return numbers(user.engine().emergency_with(peer.id()));
}

TEST_P(EveryPairing, EmergencyCallBeginsAndIsCancelled) {
  auto& alice = add_caller();
  auto& bob = add_callee("bob");
  alice.call(bob, {.emergency = true});
  await_call(alice, bob, {&bob});
  EXPECT_TRUE(bob.last<IncomingCall>().emergency);
  EXPECT_EQ(states_of(alice, bob), "3 2 1");
  EXPECT_EQ(states_of(bob, alice), "1 2 1");
  EXPECT_TRUE(alice.may_speak());

  act(alice.engine().cancel_emergency(alice.newest_call()));
  EXPECT_EQ(states_of(alice, bob), "1 1 1");
  EXPECT_EQ(states_of(bob, alice), "1 1 1");
  talk_and_part(bob, alice);
}

TEST_P(EveryPairing, EmergencyAlertIsGrantedAndCarriesTheLocation) {
  auto& alice = add_caller();
  auto& bob = add_callee("bob");
  alice.call(bob, {.location = bodies::Coordinates{45, 22.5}, .alert = true});
  await_call(alice, bob, {&bob});
  EXPECT_TRUE(bob.last<IncomingCall>().alert);
  EXPECT_NEAR(bob.last<IncomingCall>().location.value().latitude, 45, 1e-4);
  EXPECT_EQ(states_of(alice, bob), "3 2 3");
  talk_and_part(alice, bob);
}

TEST_P(EveryPairing, EmergencyAlertIsRefusedAndTheCallGoesOn) {
  auto& alice = add_caller(trusted("alice", "allow-activate-emergency-alert"));
  auto& bob = add_callee("bob");
  alice.call(bob, {.alert = true});
  await_call(alice, bob, {&bob});
  EXPECT_FALSE(bob.last<IncomingCall>().alert);
  EXPECT_EQ(states_of(alice, bob), "3 2 1");
  talk_and_part(bob, alice);
}

TEST_P(EveryPairing, EitherPartyUpgradesToAnEmergencyAndCancelsIt) {
  auto& alice = add_caller();
  auto& bob = add_callee("bob");
  alice.call(bob);
  await_call(alice, bob);
  for (const auto& pair : {std::pair(&alice, &bob), std::pair(&bob, &alice)}) {
    User& raiser = *pair.first;
    User& other = *pair.second;
    act(raiser.engine().raise_emergency(raiser.newest_call(), true));
    await("the emergency is granted", [&] { return states_of(raiser, other) == "3 2 3"; });
    EXPECT_EQ(states_of(other, raiser), "1 2 1");
    act(raiser.engine().cancel_emergency(raiser.newest_call(), true));
    EXPECT_EQ(states_of(raiser, other), "1 1 1");
    EXPECT_EQ(states_of(other, raiser), "1 1 1");
  }
  EXPECT_EQ(server.controller().emergencies(), 0U);
  talk_and_part(alice, bob);
}

TEST_P(EveryPairing, EmergencyOutlastsItsCallAndMarksTheCallInReturn) {
  auto& alice = add_caller();
  auto& bob = add_callee("bob");
  alice.call(bob);
  await_call(alice, bob);
  act(bob.engine().raise_emergency(bob.newest_call()));
  await("the emergency is granted", [&] { return states_of(bob, alice) == "3 2 1"; });
  talk_and_part(alice, bob);
  network.advance(5s);

  alice.call(bob);
  await_call(alice, bob, {&bob});
  EXPECT_EQ(states_of(alice, bob), "1 2 1");
  EXPECT_EQ(states_of(bob, alice), "3 2 1");
  talk_and_part(alice, bob);
}

}  // namespace
}  // namespace mcptt::test
