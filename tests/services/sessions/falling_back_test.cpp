// When a session cannot carry the call, or its packets never arrive (TS 24.380 9.3).
#include "tests/services/sessions/sessions.hpp"

namespace mcptt::test {
namespace {

class FallingBack : public TwoSessions {
 protected:
  void lose_every(Control type, User& user) {
    network.forget_packets();
    network.drop_if([type, host = host_of(user)](const Packet& packet) {
      return (packet.to.host == host || packet.from.host == host) && is_a(type, packet);
    });
  }
};

TEST_F(FallingBack, BusySessionLeavesASecondCallOnDemandEitherWay) {
  auto& carol = add_user("carol");
  alice.call(bob);
  carol.call(bob);
  EXPECT_FALSE(is_in_session(bob));
  expect_conversation(carol, bob);
  carol.hang_up();
  alice.call(carol);
  EXPECT_FALSE(is_in_session(alice));
  expect_conversation(alice, carol);
  carol.hang_up();
  alice.hang_up();
}

TEST_F(FallingBack, CalleeWhoseSessionHasAnotherPackingIsCalledOnDemand) {
  auto& carol = add_with_sessions({"carol"}, 1, [](client::Settings& settings) {
    settings.packing = media::AmrWbPacking::octet_aligned;
  });
  for (const auto& [caller, callee] : {std::pair(&alice, &carol), std::pair(&carol, &alice)}) {
    caller->call(*callee);
    EXPECT_TRUE(is_in_session(*caller));
    EXPECT_FALSE(is_in_session(*callee));
    expect_conversation(*caller, *callee);
    callee->hang_up();
  }
}

TEST_F(FallingBack, PolicyChoosesOnlyForTheCallsThatWePlace) {
  using client::SessionPolicy;
  alice.engine().set_session_policy(SessionPolicy::on_demand);
  alice.call(bob);
  EXPECT_FALSE(is_in_session(alice));
  alice.hang_up();
  alice.call(bob, {.session = SessionPolicy::pre_established});
  EXPECT_TRUE(is_in_session(alice));
  alice.hang_up();
  bob.call(alice, {.session = SessionPolicy::on_demand});
  EXPECT_FALSE(is_in_session(bob));
  EXPECT_TRUE(is_in_session(alice));
  bob.hang_up();
}

TEST_F(FallingBack, CallThatCrossesOurReferTakesTheSessionAndOursGoesOnDemand) {
  ONLY_ON_ONE_NODE("its delays are chosen for a race at one server");
  auto& carol = add_user("carol");
  network.set_conditions({.delay = 20ms});
  carol.call(alice);
  network.advance(10ms);
  alice.call(bob);
  network.advance(1s);
  ASSERT_EQ(alice.calls(), 2U);
  EXPECT_TRUE(is_connected(carol, alice) && is_connected(bob, alice));
  EXPECT_FALSE(is_in_session(alice));
  carol.hang_up();
  bob.hang_up();
}

TEST_F(FallingBack, CalleeWhoTakesNoMoreCallsIsBusy) {
  auto& carol = add_with_sessions({"carol"}, 2, [](client::Settings& settings) { settings.max_calls = 1; });
  bob.call(carol);
  alice.call(carol);
  EXPECT_EQ(alice.refusal(), "486");
  EXPECT_EQ(alice.count<Connected>(), 0U);
  bob.hang_up();
  expect_idle_sessions(carol, 2);
}

TEST_F(FallingBack, CalleeWhoGetsNoConnectIsGivenUp) {
  lose_every(Control::connect, bob);
  alice.call(bob);
  network.advance(6s);
  EXPECT_EQ(controls(bob),
            (Kinds{"(< Connect)", "(< Connect)", "(< Connect)", "< Disconnect", "> Acknowledgement"}));
  EXPECT_EQ(alice.calls() + bob.count<IncomingCall>(), 0U);
  EXPECT_THAT(server.last_call(), HasSubstr("callee_lost"));
}

TEST_F(FallingBack, CallerWhoGetsNoConnectFails) {
  lose_every(Control::connect, alice);
  alice.call(bob);
  network.advance(7s);
  EXPECT_EQ(alice.refusal(), "480");
  EXPECT_EQ(bob.calls(), 0U);
}

TEST_F(FallingBack, CallEndsWhenNoAcknowledgementArrives) {
  lose_every(Control::acknowledgement, bob);
  alice.call(bob);
  network.advance(6s);
  EXPECT_EQ(alice.calls() + bob.calls(), 0U);
  EXPECT_EQ(bob.count<IncomingCall>(), 1U);
}

// At C56 the server takes the session to be free, and the standard has no other way to tell the client.
TEST_F(FallingBack, UserWhoGetsNoDisconnectHangsUpAndKeepsTheSession) {
  lose_every(Control::disconnect, bob);
  alice.call(bob, full_duplex);
  alice.hang_up();
  network.advance(10s);
  EXPECT_EQ(controls(bob),
            (Kinds{"< Connect", "> Acknowledgement", "(< Disconnect)", "(< Disconnect)", "(< Disconnect)"}));
  bob.hang_up();
  EXPECT_EQ(ladder(bob), (Kinds{"> REFER", "< 200 REFER"}));
}

TEST_F(FallingBack, NextCallTakesThePlaceOfOneWhoseDisconnectNeverCame) {
  for (const auto& next : {full_duplex, ringing}) {
    lose_every(Control::disconnect, bob);
    alice.call(bob);
    alice.hang_up();
    network.advance(6s);
    alice.call(bob, next);
    if (bob.last<IncomingCall>().ringing) bob.answer();
    EXPECT_EQ(bob.calls(), 1U);
    EXPECT_TRUE(is_connected(bob, alice) && is_in_session(bob));
    expect_conversation(alice, bob);
    bob.hang_up();
  }
}

TEST_F(FallingBack, CallerWhoGetsNoDisconnectGivesUpInTheEnd) {
  lose_every(Control::disconnect, alice);
  alice.call(bob, ringing);
  bob.decline();
  network.advance(200s);
  EXPECT_EQ(alice.calls(), 0U);
}

TEST_F(FallingBack, UserWhoHasMissedADisconnectCanBeCalledAgain) {
  lose_every(Control::disconnect, bob);
  alice.call(bob);
  alice.hang_up();
  alice.call(bob);
  network.advance(500ms);
  ASSERT_TRUE(is_connected(bob, alice));
  expect_conversation(alice, bob);
  alice.hang_up();
  network.drop_if({});
}

}  // namespace
}  // namespace mcptt::test
