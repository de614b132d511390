// RFC 3261 13.3.1.4 and 17, and RFC 6026: what is sent again, when, and for how long.
#include "tests/stack/sip/sip_fixture.hpp"

namespace mcptt::test {
namespace {

const Milliseconds doubling{0, 500, 1500, 3500, 7500, 15500, 31500};
const Milliseconds doubling_up_to_t2{0, 500, 1500, 3500, 7500, 11500, 15500, 19500, 23500, 27500, 31500};

using Retransmission = Standalone;

TEST_F(Retransmission, UnansweredInviteFollowsTimersAAndB) {
  alice.send(invite(alice, "bob"));
  network.advance(32s);
  EXPECT_EQ(times(alice, "408 INVITE"), Milliseconds{32000});
  expect_nothing_left();
  EXPECT_EQ(times(bob, "INVITE"), doubling);
  EXPECT_EQ(times(bob, "CANCEL"), Milliseconds{});
}

TEST_F(Retransmission, ProvisionalResponseStopsTimersAAndB) {
  alice.send(invite(alice, "bob"));
  network.advance(600ms);
  bob.reply(bob.take("INVITE"), 100);
  network.advance(50s);
  EXPECT_EQ(times(bob, "INVITE"), (Milliseconds{0, 500}));
  EXPECT_EQ(alice.take_all(), Kinds{"100 INVITE"});
}

TEST_F(Retransmission, TcpNeedsNoneButStillTimesOut) {
  auto& carol = add_scripted_user("carol", Protocol::tcp);
  auto& dave = add_scripted_user("dave", Protocol::tcp);
  carol.send(invite(carol, "dave"));
  expect_nothing_left();
  EXPECT_EQ(times(dave, "INVITE"), Milliseconds{0});
  EXPECT_EQ(times(carol, "408 INVITE"), Milliseconds{32000});
}

TEST_F(Retransmission, UnansweredByeFollowsTimersEAndF) {
  const auto call = connect(alice, bob, "bob");
  start_watching();
  alice.send(alice.write_in_dialog(call.caller_ok, "BYE"));
  network.advance(31999ms);
  EXPECT_EQ(transactions(), 2U);
  network.advance(1ms);
  EXPECT_EQ(transactions(), 0U);
  EXPECT_EQ(times(bob, "BYE"), doubling_up_to_t2);
}

TEST_F(Retransmission, ProvisionalResponseSlowsTimerEToT2) {
  const auto call = connect(alice, bob, "bob");
  start_watching();
  alice.send(alice.write_in_dialog(call.caller_ok, "BYE"));
  const Sip& bye = bob.take("BYE");
  bob.reply(bye, 100);
  network.advance(9s);
  bob.reply(bye, 200);
  expect_nothing_left();
  EXPECT_EQ(times(bob, "BYE"), (Milliseconds{0, 500, 4500, 8500}));
}

TEST_F(Retransmission, UnacknowledgedFailureFollowsTimersGAndH) {
  alice.send(invite(alice, "nobody"));
  network.advance(31999ms);
  EXPECT_EQ(transactions(), 1U);
  network.advance(1ms);
  EXPECT_EQ(transactions(), 0U);
  EXPECT_EQ(times(alice, "404 INVITE"), doubling_up_to_t2);
}

TEST_F(Retransmission, AckOfAFailureStopsTimerGAndStartsTimerI) {
  const Sip& failure = alice.ask(invite(alice, "nobody"));
  network.advance(1s);
  alice.acknowledge(failure);
  network.advance(4999ms);
  alice.acknowledge(failure);
  EXPECT_EQ(transactions(), 1U);
  network.advance(1ms);
  EXPECT_EQ(transactions(), 0U);
  EXPECT_EQ(times(alice, "404 INVITE"), (Milliseconds{0, 500}));
}

TEST_F(Retransmission, RepeatedRequestGetsTheSameAnswerUntilTimerJ) {
  const auto bye = alice.write_in_dialog(connect(alice, bob, "bob").caller_ok, "BYE");
  const Sip& first = alice.ask(bye);
  network.advance(31999ms);
  EXPECT_EQ(alice.ask(bye).text, first.text);
  network.advance(1ms);
  EXPECT_EQ(alice.ask(bye).code(), "481");
}

TEST_F(Retransmission, RepeatedInviteGetsTheLastProvisionalAndMakesNoSecondCall) {
  const auto request = invite(alice, "bob");
  EXPECT_EQ(alice.ask(request).code(), "100");
  EXPECT_EQ(alice.ask(request).code(), "100");
  bob.reply(bob.take("INVITE"), 180);
  alice.take("180 INVITE");
  EXPECT_EQ(alice.ask(request).code(), "180");
  EXPECT_EQ(bob.take_all(), Kinds{});
}

TEST_F(Retransmission, AcceptedInviteIsAbsorbedUntilTimerL) {
  const auto request = invite(alice, "bob");
  alice.ask(request);
  bob.reply(bob.take("INVITE"), 200, {}, sdp_of(bob));
  alice.acknowledge(alice.take("200 INVITE"));
  network.advance(31999ms);
  EXPECT_EQ(status_after(alice, request), "nothing");
  EXPECT_EQ(calls(), 1U);
  network.advance(1ms);
  EXPECT_EQ(transactions(), 0U);
}

TEST_F(Retransmission, RepeatedSuccessIsAcknowledgedUntilTimerM) {
  const auto call = connect(alice, bob, "bob");
  network.advance(31999ms);
  bob.send(call.callee_ok.text);
  network.advance(1ms);
  bob.send(call.callee_ok.text);
  EXPECT_EQ(times(bob, "ACK"), (Milliseconds{0, 31999}));
  EXPECT_EQ(counters().stray_responses, 1U);
  EXPECT_EQ(alice.take_all(), Kinds{});
}

TEST_F(Retransmission, RepeatedFailureIsAcknowledgedOnTheInvitesBranch) {
  alice.ask(invite(alice, "bob"));
  const Sip& request = bob.take("INVITE");
  bob.send(bob.reply(request, 486).text);
  const Sip& ack = bob.take("ACK");
  EXPECT_EQ(ack.header("Via"), request.header("Via"));
  EXPECT_EQ(ack.message.to.tag(), "peer");
  EXPECT_EQ(bob.take("ACK").text, ack.text);
  EXPECT_EQ(alice.take_all(), Kinds{"486 INVITE"});
}

TEST_F(Retransmission, SuccessIsRepeatedUntilItsAck) {
  alice.ask(invite(alice, "bob"));
  bob.reply(bob.take("INVITE"), 200, {}, sdp_of(bob));
  network.advance(2s);
  alice.acknowledge(alice.take("200 INVITE"));
  network.advance(60s);
  EXPECT_EQ(times(alice, "200 INVITE"), (Milliseconds{0, 500, 1500}));
  EXPECT_EQ(calls(), 1U);
}

TEST_F(Retransmission, SuccessThatIsNeverAcknowledgedEndsInByeEvenOnTcp) {
  auto& carol = add_scripted_user("carol", Protocol::tcp);
  carol.ask(invite(carol, "bob"));
  bob.reply(bob.take("INVITE"), 200, {}, sdp_of(bob));
  network.advance(32s);
  EXPECT_EQ(times(carol, "200 INVITE"), doubling_up_to_t2);
  EXPECT_EQ(times(carol, "BYE"), Milliseconds{32000});
  EXPECT_EQ(times(bob, "BYE"), Milliseconds{32000});
  expect_nothing_left();
}

TEST_F(Retransmission, CallsSurviveLossDuplicationAndReordering) {
  const auto by_udp = [](client::Settings& settings) { settings.server.protocol = Protocol::udp; };
  auto& carol = add_user("carol", by_udp);
  auto& dave = add_user("dave", by_udp);
  network.set_conditions({.delay = 20ms, .jitter = 300ms, .loss = 0.15, .duplication = 0.2});
  for (std::size_t round = 1; round <= 10; ++round) {
    carol.call(dave, {.floor_control = false});
    network.advance(35s);
    carol.hold();
    network.advance(35s);
    EXPECT_TRUE(dave.last<client::HoldChanged>().by_peer);
    dave.hang_up();
    network.advance(35s);
    EXPECT_EQ(dave.count<client::IncomingCall>(), round);
    EXPECT_EQ(carol.last<client::CallEnded>().by, client::CallEnded::By::remote);
  }
  expect_nothing_left();
}

}  // namespace
}  // namespace mcptt::test
