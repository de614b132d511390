// TS 24.379 6.2.8.3, 11.1.1.2.1.3 and annex G: the client's three machines, against the real server.
#include "tests/services/emergency/emergency.hpp"

namespace mcptt::test {
namespace {

using client::EmergencyChanged;

class ClientStates : public Emergency {
 protected:
  // The states that the user has gone through since the last look.
  static Kinds path(User& user) {
    Kinds steps;
    for (const auto& change : user.all<EmergencyChanged>()) steps.push_back(numbers(change.states));
    user.forget_events();
    return steps;
  }
  void begin(bool alert) {
    alice.call(bob, {.emergency = true, .alert = alert});
    alice.forget_events();
    bob.forget_events();
  }

  User& alice = add_user(responder("alice"), knows_priorities);
  User& bob = add_user(responder("bob"), knows_priorities);
};

TEST_F(ClientStates, CallWithoutAnAlert) {
  alice.call(bob, {.emergency = true});
  EXPECT_TRUE(bob.last<client::IncomingCall>().emergency);
  EXPECT_FALSE(bob.last<client::IncomingCall>().alert);
  EXPECT_EQ(path(alice), (Kinds{"2 4 1", "3 2 1"}));
  EXPECT_EQ(path(bob), Kinds{"1 2 1"});
  alice.hang_up();
  EXPECT_THAT(server.last_call(), HasSubstr("emergency=true"));
  expect_nothing_left();
}

TEST_F(ClientStates, CallWithAnAlertCarriesTheLocation) {
  alice.call(bob, {.location = bodies::Coordinates{45, 22.5}, .alert = true});
  EXPECT_TRUE(bob.last<client::IncomingCall>().alert);
  EXPECT_NEAR(bob.last<client::IncomingCall>().location.value().latitude, 45, 1e-4);
  EXPECT_EQ(path(alice), (Kinds{"2 4 2", "3 2 3"}));
}

TEST_F(ClientStates, RefusedAlertWaitsForTheInfo) {
  server.provision(responder("alice", "allow-activate-emergency-alert"));
  alice.call(bob, {.location = bodies::Coordinates{45, 22.5}, .alert = true});
  EXPECT_FALSE(bob.last<client::IncomingCall>().alert);
  EXPECT_FALSE(bob.last<client::IncomingCall>().location);
  EXPECT_EQ(path(alice), (Kinds{"2 4 2", "3 2 2", "3 2 1"}));
}

TEST_F(ClientStates, InfoConfirmsOnlyAnAlertThatIsPending) {
  client::EmergencyStates machines;
  machines.on_info(true);
  EXPECT_EQ(numbers(machines), "1 1 1");
  machines.on_request_sent(true);
  machines.on_request_granted(true);
  machines.on_info(true);
  EXPECT_EQ(numbers(machines), "3 2 3");
}

TEST_F(ClientStates, DeclinedCallLeavesNothing) {
  alice.call(bob, {.commencement = client::Commencement::manual, .alert = true});
  bob.decline();
  EXPECT_EQ(path(alice), (Kinds{"2 4 2", "1 1 1"}));
  EXPECT_EQ(path(bob), (Kinds{"1 2 1", "1 1 1"}));
  EXPECT_EQ(server.controller().emergencies(), 0U);
}

TEST_F(ClientStates, AnswerThatCrossesTheCallersCancelLeavesNothing) {
  alice.call(bob, {.commencement = client::Commencement::manual, .emergency = true});
  network.set_conditions({.delay = 10ms});
  alice.hang_up();
  bob.answer();
  network.advance(1s);
  EXPECT_EQ(path(bob), (Kinds{"1 2 1", "1 1 1"}));
}

TEST_F(ClientStates, EitherPartyUpgradesAndEitherDowngrades) {
  alice.call(bob);
  for (const auto& [raiser, other] : {std::pair(&alice, &bob), std::pair(&bob, &alice)}) {
    raise(*raiser);
    cancel(*raiser);
    EXPECT_EQ(path(*raiser), (Kinds{"2 4 1", "3 2 1", "3 3 1", "1 1 1"}));
    EXPECT_EQ(path(*other), (Kinds{"1 2 1", "1 1 1"}));
    raise(*raiser);
    cancel(*other);
    EXPECT_EQ(path(*raiser), (Kinds{"2 4 1", "3 2 1", "1 1 1"}));
    EXPECT_EQ(path(*other), (Kinds{"1 2 1", "1 3 1", "1 1 1"}));
  }
  EXPECT_EQ(server.controller().emergencies(), 0U);
  EXPECT_FALSE(alice.engine().cancel_emergency(alice.newest_call()));
}

TEST_F(ClientStates, RefusedUpgradeLeavesTheCallAsItWas) {
  server.provision(responder("bob", "allow-emergency-private-call"));
  alice.call(bob);
  raise(bob, true);
  EXPECT_EQ(bob.last<client::ChangeRefused>().refusal.status, 403);
  EXPECT_EQ(path(bob), (Kinds{"2 4 2", "1 1 1"}));
  EXPECT_EQ(path(alice), Kinds{});
  EXPECT_EQ(alice.calls() + bob.calls(), 2U);
}

TEST_F(ClientStates, PriorityStaysInProgressWhileTheOtherPartyAsksToo) {
  begin(false);
  server.provision(responder("bob", "allow-emergency-private-call"));
  raise(bob, true);
  EXPECT_EQ(path(bob), (Kinds{"2 2 2", "1 2 1"}));
  server.provision(responder("bob"));
  raise(bob, true);
  EXPECT_EQ(path(bob), (Kinds{"2 2 2", "3 2 3"}));
}

TEST_F(ClientStates, RepeatedAlertBringsTheNewLocationToTheOtherParty) {
  begin(true);
  must(alice.engine().raise_emergency(alice.newest_call(), true, bodies::Coordinates{10, 20}));
  network.settle();
  EXPECT_NEAR(bob.last<EmergencyChanged>().location.value().latitude, 10, 1e-4);
}

TEST_F(ClientStates, AlertIsCancelledWithTheEmergencyOrAfterIt) {
  begin(true);
  cancel(alice, true);
  EXPECT_EQ(path(alice), (Kinds{"3 3 4", "1 1 1"}));
  EXPECT_EQ(bob.engine().emergency_with(alice.id()), client::EmergencyStates{});

  raise(alice, true);
  cancel(alice);
  EXPECT_TRUE(bob.engine().emergency_with(alice.id()).peer_alerting);
  cancel(alice, true);
  EXPECT_EQ(path(alice), (Kinds{"2 4 2", "3 2 3", "3 3 3", "1 1 3", "1 1 4", "1 1 1"}));
  EXPECT_EQ(server.controller().emergencies(), 0U);
}

TEST_F(ClientStates, OtherPartyCancelsTheAlertByNamingItsOwner) {
  begin(true);
  cancel(bob, true);
  EXPECT_EQ(path(bob), (Kinds{"1 3 1", "1 1 1"}));
  EXPECT_EQ(path(alice), Kinds{"1 1 1"});
  EXPECT_EQ(server.controller().emergencies(), 0U);
}

TEST_F(ClientStates, RefusedDowngradeGoesBack) {
  server.provision(responder("alice", "allow-cancel-private-emergency-call"));
  begin(true);
  cancel(alice, true);
  EXPECT_EQ(path(alice), (Kinds{"3 3 4", "3 2 3"}));
  EXPECT_EQ(path(bob), Kinds{});
}

TEST_F(ClientStates, AlertThatMayNotBeCancelledStaysAfterTheInfo) {
  server.provision(responder("alice", "allow-cancel-emergency-alert"));
  begin(true);
  cancel(alice, true);
  EXPECT_EQ(path(alice), (Kinds{"3 3 4", "1 1 4", "1 1 3"}));
}

TEST_F(ClientStates, UpgradesThatCrossAreBothGranted) {
  alice.call(bob);
  network.set_conditions({.delay = 10ms});
  raise(alice, true);
  raise(bob, true);
  network.advance(20s);
  EXPECT_EQ(states(alice, bob), "3 2 3");
  EXPECT_EQ(states(bob, alice), "3 2 3");
  EXPECT_EQ(server.controller().emergencies(), 2U);
}

TEST_F(ClientStates, ClientThatKnowsItsProfileDoesNotAsk) {
  auto& carol = add_user("carol", [](client::Settings& settings) {
    settings.profile = must(policy::parse_profile(ProfileDocument{"carol"}.xml()));
  });
  EXPECT_FALSE(carol.engine().call(bob.id(), {.emergency = true}));
  EXPECT_FALSE(carol.engine().raise_emergency(carol.call(bob)));
}

}  // namespace
}  // namespace mcptt::test
