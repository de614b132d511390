// A session is free the moment its call ends, and carries nothing over to the next.
#include "tests/services/sessions/sessions.hpp"

namespace mcptt::test {
namespace {

class SessionReuse : public TwoSessions {
 protected:
  // Once all that is on its way has arrived.
  void expect_call_in_sessions(User& caller, User& callee) {
    network.advance(500ms);
    network.set_conditions({});
    network.advance(100ms);
    ASSERT_TRUE(is_connected(caller, callee) && is_connected(callee, caller));
    EXPECT_TRUE(is_in_session(caller) && is_in_session(callee));
    expect_conversation(caller, callee);
    caller.hang_up();
  }

  User& carol = add_with_sessions(trusted("carol"));
};

TEST_F(SessionReuse, HoldThatComesAfterItsCallHasEndedLeavesTheSessionAsItWas) {
  User& dave = add_with_sessions(trusted("dave"), 1, uses_udp);
  dave.call(bob);
  network.drop_if([](const Packet& packet) { return packet.bytes.starts_with("INVITE "); });
  dave.hold();
  dave.hang_up();
  network.drop_if({});
  network.advance(2s);
  EXPECT_EQ(last_received(dave, "488 INVITE").code(), "488");
  expect_idle_sessions(dave);
}

TEST_F(SessionReuse, CallIsOneReferAndOneConnect) {
  network.forget_packets();
  alice.call(bob);
  EXPECT_EQ(alice.last<Connected>().answer_state, "Unconfirmed");
  alice.hang_up();
  EXPECT_EQ(ladder(alice), (Kinds{"> REFER", "< 200 REFER", "> REFER", "< 200 REFER"}));
  EXPECT_EQ(controls(alice), (Kinds{"< Connect", "> Acknowledgement"}));
  EXPECT_EQ(ladder(bob), Kinds{});
  EXPECT_EQ(controls(bob), (Kinds{"< Connect", "> Acknowledgement", "< Disconnect", "> Acknowledgement"}));
}

TEST_F(SessionReuse, UserHangsUpAndCallsAnotherInTheSameInstant) {
  alice.call(bob);
  network.set_conditions({.delay = 20ms});
  must(alice.engine().hang_up(alice.newest_call()));
  alice.call(carol);
  expect_call_in_sessions(alice, carol);
}

TEST_F(SessionReuse, CalleeHangsUpAndCallsBackInTheSameInstant) {
  alice.call(bob);
  must(bob.engine().hang_up(bob.newest_call()));
  bob.call(alice);
  expect_call_in_sessions(bob, alice);
}

TEST_F(SessionReuse, UserWhoHasJustBeenDisconnectedCallsBack) {
  alice.call(bob);
  network.drop_if([](const Packet& packet) { return is_a(Control::acknowledgement, packet); });
  alice.hang_up();
  network.drop_if({});
  bob.call(alice);
  expect_call_in_sessions(bob, alice);
}

TEST_F(SessionReuse, AcknowledgementOfTheConnectDoesNotPassForThatOfALostDisconnect) {
  bool lost = false;
  network.drop_if(
      [&](const Packet& packet) { return is_a(Control::disconnect, packet) && !std::exchange(lost, true); });
  network.set_conditions({.delay = 20ms});
  alice.call(bob);
  network.advance(20ms);
  server.node_of(alice.id().str()).log_off(alice.id());
  network.advance(3s);
  EXPECT_TRUE(lost);
  EXPECT_EQ(bob.count<CallEnded>(), 1U);
  network.drop_if({});
  alice.log_on();
}

TEST_F(SessionReuse, ConnectOfACallThatWasAnsweredAndLeftAtOnceBeginsNoOther) {
  alice.call(bob, ringing);
  network.set_conditions({.delay = 20ms});
  bob.answer();
  bob.hang_up();
  network.advance(3s);
  EXPECT_EQ(bob.count<IncomingCall>(), 1U);
}

TEST_F(SessionReuse, CallerWhoGivesUpAndCallsTheSameUserAgainGetsTheSecondCall) {
  network.set_conditions({.delay = 20ms});
  alice.call(bob);
  alice.hang_up();
  alice.call(bob, full_duplex);
  network.advance(3s);
  EXPECT_TRUE(is_connected(alice, bob) && is_connected(bob, alice));
  EXPECT_FALSE(alice.last<Connected>().floor_control);
  alice.hang_up();
}

TEST_F(SessionReuse, UserHangsUpAndIsCalledInTheSameInstant) {
  alice.call(bob);
  network.set_conditions({.delay = 20ms});
  alice.hang_up();
  carol.call(alice);
  expect_call_in_sessions(carol, alice);
}

TEST_F(SessionReuse, CallerThinksBetterOfItBeforeTheReferIsAnswered) {
  network.set_conditions({.delay = 20ms});
  alice.call(bob);
  alice.hang_up();
  alice.call(carol);
  expect_call_in_sessions(alice, carol);
}

TEST_F(SessionReuse, BothHangUpAndOneCallsAnotherInTheSameInstant) {
  alice.call(bob);
  network.set_conditions({.delay = 20ms});
  bob.hang_up();
  alice.hang_up();
  alice.call(carol);
  expect_call_in_sessions(alice, carol);
}

TEST_F(SessionReuse, FloorAndQueueStayWithTheirCall) {
  alice.call(bob);
  bob.press();
  EXPECT_EQ(bob.count<media::FloorQueued>(), 1U);
  alice.hang_up();
  alice.call(bob, {.request_floor = false});
  network.advance(3s);
  EXPECT_FALSE(alice.may_speak() || bob.may_speak());
  EXPECT_EQ(bob.count<media::FloorGrantedFromQueue>(), 0U);
  expect_call_in_sessions(bob, alice);
}

TEST_F(SessionReuse, HoldStaysWithItsCall) {
  for (User* next_caller : {&alice, &bob}) {
    alice.call(bob);
    alice.hold();
    must(alice.engine().hang_up(alice.newest_call()));
    if (next_caller == &bob) network.settle();
    const auto holds = next_caller->count<HoldChanged>();
    next_caller->call(carol);
    expect_call_in_sessions(*next_caller, carol);
    EXPECT_EQ(next_caller->count<HoldChanged>(), holds);
  }
  EXPECT_EQ(carol.count<HoldChanged>(), 0U);
}

TEST_F(SessionReuse, HoldThatCrossesTheEndOfItsCallChangesNothing) {
  alice.call(bob);
  network.set_conditions({.delay = 20ms});
  bob.hang_up();
  alice.hold();
  network.advance(5s);
  carol.call(alice);
  expect_call_in_sessions(carol, alice);
}

TEST_F(SessionReuse, EmergencyStaysWithItsPairOfUsers) {
  alice.call(bob);
  act(alice.engine().raise_emergency(alice.newest_call(), true));
  alice.hang_up();
  alice.call(carol);
  EXPECT_FALSE(carol.last<IncomingCall>().emergency);
  EXPECT_EQ(numbers(alice.engine().emergency_with(carol.id())), "1 1 1");
  expect_call_in_sessions(alice, carol);
  EXPECT_THAT(server.last_call(), Not(HasSubstr("emergency=true")));
}

// It arrives between the next call's Connect and the Acknowledgement of that.
TEST_F(SessionReuse, SpeechThatReachesTheServerLateIsNotHeardInTheNextCall) {
  alice.call(bob, full_duplex);
  network.set_conditions({.delay = 100ms});
  EXPECT_EQ(alice.talk(60ms).size(), 3U);
  network.set_conditions({});
  alice.hang_up();
  network.drop_if(
      [&](const Packet& packet) { return packet.from.host == host_of(alice) && control_in(packet); });
  alice.call(carol, full_duplex);
  network.advance(1s);
  EXPECT_TRUE(carol.heard().empty());
  network.drop_if({});
  expect_call_in_sessions(alice, carol);
}

TEST_F(SessionReuse, SpeechThatTheNextAcknowledgementOvertakesIsNotHeardEither) {
  alice.call(bob, full_duplex);
  expect_heard(alice, bob);
  network.set_conditions({.delay = 300ms});
  EXPECT_EQ(alice.talk(60ms).size(), 3U);
  network.set_conditions({});
  alice.hang_up();
  alice.call(carol, full_duplex);
  const auto said = alice.talk(40ms);
  network.advance(1s);
  EXPECT_EQ(carol.heard(), said);
  alice.hang_up();
}

TEST_F(SessionReuse, ClientThatMissedEveryDisconnectIsNotHeardInTheNextCall) {
  alice.call(bob, full_duplex);
  network.drop_if([&](const Packet& packet) { return packet.to.host == host_of(bob) && control_in(packet); });
  alice.hang_up();
  network.advance(20s);
  carol.call(bob, full_duplex);
  EXPECT_EQ(carol.count<Connected>(), 0U);
  EXPECT_EQ(bob.talk(100ms).size(), 5U);
  EXPECT_TRUE(carol.heard().empty());
  network.drop_if({});
  network.advance(2s);
  expect_call_in_sessions(carol, bob);
}

TEST_F(SessionReuse, NextCallWaitsForASlowDisconnectAndDoesNotFindTheCalleeBusy) {
  NOT_IN_LAYOUT(roles, "its delays are chosen for a race at one server");
  User& dave = add_with_sessions(trusted("dave"), 1, [](auto& settings) { settings.max_calls = 1; });
  for (const auto commencement : {client::Commencement::automatic, client::Commencement::manual}) {
    carol.call(dave);
    network.set_conditions({.delay = 10ms});
    carol.hang_up();
    network.set_conditions({.delay = 300ms});
    network.advance(10ms);
    network.set_conditions({});
    alice.call(dave, {.commencement = commencement});
    network.advance(300ms);
    if (dave.last<IncomingCall>().ringing) dave.answer();
    expect_call_in_sessions(alice, dave);
  }
}

TEST_F(SessionReuse, FirstToAnswerCallOvertakesADisconnectAndStillRings) {
  alice.call(bob);
  network.drop_if([](const Packet& packet) { return is_a(Control::disconnect, packet); });
  alice.hang_up();
  network.drop_if({});
  must(alice.engine().call_first_to_answer({bob.id(), carol.id()}));
  network.settle();
  EXPECT_TRUE(bob.last<IncomingCall>().first_to_answer);
  alice.hang_up();
  network.advance(3s);
}

TEST_F(SessionReuse, ClientThatRefusesItsConnectIsNotRecordedAsLost) {
  User& dave = add_with_sessions(trusted("dave"), 1, [](auto& settings) { settings.max_calls = 0; });
  alice.call(dave);
  EXPECT_EQ(alice.calls(), 0U);
  EXPECT_THAT(server.last_call(), HasSubstr("ended_by=callee "));
}

TEST_F(SessionReuse, AHeldCallEndsWithoutSeemingToBeResumed) {
  alice.call(bob);
  alice.hold();
  network.drop_if([](const Packet& packet) { return is_a(Control::disconnect, packet); });
  alice.hang_up();
  network.drop_if({});
  network.advance(3s);
  EXPECT_EQ(bob.calls(), 0U);
  EXPECT_TRUE(bob.last<HoldChanged>().by_peer);
}

TEST_F(SessionReuse, SpeechThatReachesTheClientLateIsNotHeardInTheNextCall) {
  alice.call(bob, full_duplex);
  expect_heard(bob, alice);
  const auto heard = alice.heard();
  // It reaches the server in 10 ms, and then takes half a second.
  network.set_conditions({.delay = 10ms});
  const media::AmrWbFrame frame{.type = media::AmrWbFrameType::mode_12650};
  must(bob.engine().speak(bob.newest_call(), {&frame, 1}));
  network.set_conditions({.delay = 500ms});
  network.advance(10ms);
  network.set_conditions({});
  bob.hang_up();
  carol.call(alice, full_duplex);
  network.advance(1s);
  EXPECT_EQ(alice.heard(), heard);
  expect_call_in_sessions(carol, alice);
}

TEST_F(SessionReuse, TwoUsersCallEachOtherInTheSameInstant) {
  network.set_conditions({.delay = 20ms});
  alice.call(bob);
  bob.call(alice);
  network.advance(1s);
  for (User* user : {&alice, &bob}) {
    EXPECT_EQ(user->count<Connected>(), 2U);
    EXPECT_EQ(user->calls(), 2U);
  }
  while (alice.calls() > 0) alice.hang_up();
}

}  // namespace
}  // namespace mcptt::test
