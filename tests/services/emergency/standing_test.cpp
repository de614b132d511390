// What an emergency changes while it stands: the floor, the limits, and later calls (TS 24.379 G.9).
#include "stack/media/floor_message.hpp"
#include "tests/services/emergency/emergency.hpp"

namespace mcptt::test {
namespace {

using client::IncomingCall;

class Standing : public Emergency {
 protected:
  // Whether the floor indicators sent since the last look are those of an emergency.
  std::set<bool> indicators() {
    std::set<bool> seen;
    for (const auto& packet : network.packets()) {
      if (packet.protocol != Protocol::udp) continue;
      for (const auto& message : media::read_floor_messages(packet.bytes)) {
        if (message.indicator && packet.from.host == address("192.0.2.1:0").host)
          seen.insert((*message.indicator & 0x9000U) == 0x1000U);
      }
    }
    network.forget_packets();
    return seen;
  }
};

TEST_F(Standing, FloorMessagesIndicateItUntilTheDowngrade) {
  auto& alice = add_user(responder("alice"));
  auto& bob = add_user(responder("bob"));
  alice.call(bob, {.emergency = true});
  alice.release();
  EXPECT_EQ(indicators(), std::set{true});
  cancel(bob);
  bob.press();
  EXPECT_EQ(indicators(), std::set{false});
  raise(bob);
  bob.release();
  EXPECT_EQ(indicators(), std::set{true});
}

TEST_F(Standing, WhoeverRaisedItPreemptsAndIsNotPreempted) {
  auto& alice = add_user(responder("alice"));
  auto& bob = add_user(responder("bob"));
  alice.call(bob, {.request_floor = false});
  alice.press(99);
  raise(bob);
  bob.press(1);
  EXPECT_EQ(alice.last<media::FloorRevoked>().cause, media::RevokeCause::preempted);
  bob.press();  // takes up the grant, which came through the queue
  alice.press(99);
  const auto said = bob.talk(100ms);
  EXPECT_EQ(said.size(), 5U);
  EXPECT_EQ(alice.heard(), said);

  cancel(bob);
  bob.release();
  alice.press();
  bob.press(1);
  EXPECT_TRUE(alice.may_speak());
}

TEST_F(Standing, OnlyAnAuthorisedEmergencyPassesTheCallLimits) {
  server.settings.limits.calls_per_user = server.settings.limits.calls = 1;
  auto& alice = add_user(responder("alice"));
  auto& bob = add_user("bob", [](auto& settings) { settings.max_calls = 1; });
  alice.call(bob);
  bob.call(alice, {.emergency = true});
  // A participating node does not know how the two stand, so it answers with its limit.
  EXPECT_EQ(bob.refusal(), server.layout() == Layout::roles ? "486/124" : "403");
  alice.call(bob);
  EXPECT_EQ(alice.refusal(), "500");
  alice.call(bob, {.emergency = true});
  EXPECT_EQ(alice.count<client::Connected>(), 2U);
  EXPECT_EQ(bob.calls(), 2U);
}

TEST_F(Standing, OutlastsTheCallForThatPairUntilItIsCancelled) {
  auto& alice = add_user(responder("alice"), knows_priorities);
  auto& bob = add_user("bob", knows_priorities);
  auto& carol = add_user("carol");
  alice.call(bob, {.emergency = true});
  alice.hang_up();
  alice.call(carol);
  EXPECT_FALSE(carol.last<IncomingCall>().emergency);
  alice.hang_up();

  bob.call(alice);
  EXPECT_TRUE(alice.last<IncomingCall>().emergency);
  EXPECT_EQ(alice.last<IncomingCall>().resource_priority, "mcpttp.15");
  cancel(alice);
  alice.hang_up();
  bob.call(alice);
  EXPECT_FALSE(alice.last<IncomingCall>().emergency);
  EXPECT_EQ(alice.last<IncomingCall>().resource_priority, "mcpttp.1");
}

TEST_F(Standing, PartyWhoMayRaiseNoneCanRepeatTheIndication) {
  auto& alice = add_user(responder("alice"));
  auto& bob = add_user("bob");
  alice.call(bob, {.emergency = true});
  raise(bob);
  bob.hang_up();
  bob.call(alice);
  EXPECT_EQ(bob.count<client::ChangeRefused>() + bob.count<client::CallFailed>(), 0U);
  EXPECT_TRUE(alice.last<IncomingCall>().emergency);
  EXPECT_EQ(server.controller().emergencies(), 1U);
}

TEST_F(Standing, ReachesAnotherCallBetweenTheSameTwo) {
  auto& alice = add_user(responder("alice"), knows_priorities);
  auto& bob = add_user(responder("bob"), knows_priorities);
  alice.call(bob);
  alice.call(bob, {.emergency = true});
  alice.hang_up();
  bob.hold();
  EXPECT_EQ(bob.count<client::ChangeRefused>(), 0U);
  cancel(bob);
  EXPECT_EQ(states(alice, bob), "1 1 1");
  EXPECT_EQ(server.controller().emergencies(), 0U);
}

TEST_F(Standing, LapsesAtTheTimeoutAndBothClientsLearnOfItWithTheNextCall) {
  for (const Adjust& adjust : {Adjust(), Adjust(knows_priorities)}) {
    auto& alice = add_user(responder(adjust ? "alice" : "carol"), adjust);
    auto& bob = add_user(adjust ? "bob" : "dave", adjust);
    alice.call(bob, {.emergency = true});
    alice.hang_up();
    network.advance(10min - 1ms);
    EXPECT_EQ(server.controller(alice.id().str()).emergencies(), 1U);
    network.advance(1ms);
    for (const auto* node : server.running_nodes()) EXPECT_EQ(node->emergencies(), 0U);

    bob.call(alice);
    EXPECT_FALSE(alice.last<IncomingCall>().emergency);
    EXPECT_EQ(states(alice, bob), "1 1 1");
    EXPECT_EQ(states(bob, alice), "1 1 1");
  }
}

TEST_F(Standing, DoesNotLapseInsideItsCall) {
  auto& alice = add_user(responder("alice"), knows_priorities);
  auto& bob = add_user("bob");
  alice.call(bob, {.floor_control = false, .emergency = true});
  network.advance(11min);
  alice.hold();
  EXPECT_EQ(states(alice, bob), "3 2 1");
  cancel(alice);
  EXPECT_EQ(states(bob, alice), "1 1 1");
}

TEST_F(Standing, NewEmergencyHasItsFullTimeThoughAnOldAlertStands) {
  auto& alice = add_user(responder("alice"));
  auto& bob = add_user("bob");
  alice.call(bob, {.floor_control = false, .alert = true});
  cancel(alice);
  network.advance(9min);
  raise(alice);
  alice.hang_up();
  network.advance(9min);
  EXPECT_EQ(server.controller().emergencies(), 1U);
}

TEST_F(Standing, GivesTheOtherPartyNoWayPastTheLimitOfCalls) {
  server.settings.limits.calls_per_user = 1;
  auto& alice = add_user(responder("alice"));
  auto& bob = add_user("bob");
  alice.call(bob, {.emergency = true});
  bob.call(alice, {.emergency = true});
  EXPECT_EQ(bob.refusal(), "486/124");
}

TEST_F(Standing, OutlivesAnotherCallThatIsDeclined) {
  auto& alice = add_user(responder("alice"));
  auto& bob = add_user(responder("bob"));
  const client::CallOptions urgent{.commencement = client::Commencement::manual, .emergency = true};
  alice.call(bob, urgent);
  const auto first = bob.newest_call();
  alice.call(bob, urgent);
  bob.answer();
  must(bob.engine().decline(first));
  network.settle();
  EXPECT_EQ(states(alice, bob), "3 2 1");
  EXPECT_EQ(states(bob, alice), "1 2 1");
}

TEST_F(Standing, IsCancelledInEachCallThatHasIt) {
  auto& alice = add_user(responder("alice"));
  auto& bob = add_user(responder("bob"));
  const auto first = alice.call(bob, {.emergency = true, .alert = false});
  alice.call(bob);
  must(alice.engine().cancel_emergency(first));
  network.settle();
  network.forget_packets();
  cancel(alice);
  EXPECT_EQ(ladder(bob), (Kinds{"< INVITE", "> 200 INVITE", "< ACK"}));
  EXPECT_FALSE(alice.engine().cancel_emergency(alice.newest_call()));
}

TEST_F(Standing, CallerCannotMakeTheCalleeThinkItWasNotSelected) {
  auto& alice = add_scripted_user(responder("alice"));
  auto& bob = add_user(responder("bob"));
  const auto& success = alice.ask(invite(alice, "bob"));
  alice.acknowledge(success);
  const auto& raised = alice.ask(
      alice.write_in_dialog(success, "UPDATE", {}, info_part("<emergency-ind>true</emergency-ind>")));
  EXPECT_EQ(raised.body().info->emergency, true);
  EXPECT_FALSE(raised.body().sdp);  // the UPDATE offered none
  alice.ask(alice.write_in_dialog(
      success, "BYE", {},
      info_part("<anyExt><release-reason>not selected for call</release-reason></anyExt>")));
  EXPECT_EQ(bob.last<client::CallEnded>().release_reason, "");
}

}  // namespace
}  // namespace mcptt::test
