// RFC 5407: messages that cross, overtake each other or arrive twice.
#include "tests/stack/sip/sip_fixture.hpp"

namespace mcptt::test {
namespace {

using Race = Standalone;
using RaceInTheCore = BehindCore;

TEST_F(RaceInTheCore, SuccessThatCrossesOurCancelGetsAckThenByeAlongItsRoute) {
  auto& proxy = add_peer(address("192.0.2.201:5060"));
  const Sip& request = alice.send(invite(alice, "bob"));
  const Sip& onward = core.take("INVITE");
  core.reply(onward, 180);
  alice.send(Peer::write_cancel(request));
  const Sip& cancel = core.take("CANCEL");
  core.reply(onward, 200, "Record-Route: <sip:far.example.org;lr>, <sip:192.0.2.201;lr>\r\n", sdp_of(core));
  core.reply(cancel, 200);

  EXPECT_EQ(ladder(proxy.local().host), (Kinds{"< ACK", "< BYE"}));
  for (const auto* kind : {"ACK", "BYE"}) {
    const Sip& sent = proxy.take(kind);
    EXPECT_EQ(sent.message.request_uri, "sip:peer@192.0.2.200:5060");
    EXPECT_EQ(values(sent, "Route"), (Lines{"<sip:192.0.2.201;lr>", "<sip:far.example.org;lr>"}));
  }
  EXPECT_EQ(alice.take_all(), (Kinds{"100 INVITE", "180 INVITE", "200 CANCEL", "487 INVITE"}));
  expect_nothing_left();
}

TEST_F(Race, CancelThatCrossesOurSuccessChangesNothing) {
  const Sip& request = alice.send(invite(alice, "bob"));
  bob.reply(bob.take("INVITE"), 200, {}, sdp_of(bob));
  const Sip& ok = alice.take("200 INVITE");
  const Sip& answer = alice.ask(Peer::write_cancel(request));
  EXPECT_EQ(answer.code(), "200");
  EXPECT_EQ(answer.header("To"), ok.header("To"));
  alice.acknowledge(ok);
  EXPECT_EQ(bob.take_all(), Kinds{"ACK"});
  EXPECT_EQ(calls(), 1U);
}

TEST_F(Race, CancelWaitsForAProvisionalResponse) {
  alice.send(Peer::write_cancel(alice.send(invite(alice, "bob"))));
  alice.take("487 INVITE");
  const Sip& onward = bob.take("INVITE");
  network.advance(1s);
  EXPECT_EQ(bob.take_all(), Kinds{"INVITE"});

  bob.reply(onward, 100);
  const Sip& cancel = bob.take("CANCEL");
  EXPECT_EQ(cancel.header("Via"), onward.header("Via"));
  EXPECT_EQ(cancel.header("To"), onward.header("To"));
  bob.reply(cancel, 200);
  bob.reply(onward, 487);
  EXPECT_EQ(bob.take_all(), Kinds{"ACK"});
  expect_nothing_left();
}

TEST_F(Race, CancelledInviteThatIsAnsweredWithoutAProvisionalGetsAckAndBye) {
  alice.send(Peer::write_cancel(alice.send(invite(alice, "bob"))));
  bob.reply(bob.take("INVITE"), 200, {}, sdp_of(bob));
  EXPECT_EQ(bob.take_all(), (Kinds{"ACK", "BYE"}));
  expect_nothing_left();
}

TEST_F(Race, CancelledInviteThatIsNeverAnsweredLeavesNothing) {
  alice.send(Peer::write_cancel(alice.send(invite(alice, "bob"))));
  bob.reply(bob.take("INVITE"), 180);
  bob.reply(bob.take("CANCEL"), 200);
  expect_nothing_left();
}

TEST_F(RaceInTheCore, SecondSuccessOfAForkedInviteGetsAckAndBye) {
  const auto call = connect(alice, core, "bob");
  const Sip& second =
      core.reply(call.invite, 200, "Contact: <sip:tablet@192.0.2.200>\r\n", sdp_of(core), "fork");
  core.send(second.text);
  for (const auto* kind : {"ACK", "BYE", "ACK"}) {
    const Sip& sent = core.take(kind);
    EXPECT_EQ(sent.message.to.tag(), "fork");
    EXPECT_EQ(sent.message.request_uri, "sip:tablet@192.0.2.200");
  }
  EXPECT_EQ(core.take_all(), Kinds{});
  EXPECT_EQ(core.ask(core.write_in_dialog(second, "BYE")).code(), "481");
  EXPECT_TRUE(std::any_of(network.packets().begin(), network.packets().end(), [](const Packet& packet) {
    return packet.bytes.starts_with("BYE") &&
           packet.bytes.find(">not selected for call<") != std::string::npos;
  }));
  EXPECT_EQ(alice.take_all(), Kinds{});

  alice.send(alice.write_in_dialog(call.caller_ok, "BYE"));
  EXPECT_EQ(core.take("BYE").message.to.tag(), "peer");
  expect_nothing_left();
}

TEST_F(Race, CancelFromAnotherPortOfANatIsMatchedAndAnsweredThere) {
  auto& moved = add_peer({alice.local().host, 61000});
  const Sip& request = alice.send(invite(alice, "bob"));
  bob.reply(bob.take("INVITE"), 180);
  EXPECT_THAT(moved.ask(Peer::write_cancel(request)).header("Via"), HasSubstr(";rport=61000"));
  bob.take("CANCEL");
  network.advance(500ms);
  EXPECT_EQ(moved.take_all(), (Kinds{"487 INVITE", "487 INVITE"}));
  expect_nothing_left();
}

TEST_F(Race, ByeWaitsForTheAckOfOurSuccess) {
  alice.ask(invite(alice, "bob"));
  const Sip& callee_ok = bob.reply(bob.take("INVITE"), 200, {}, sdp_of(bob));
  const Sip& ok = alice.take("200 INVITE");
  EXPECT_EQ(bob.ask(bob.write_in_dialog(callee_ok, "BYE")).code(), "200");
  network.advance(1s);
  EXPECT_EQ(alice.take_all(), Kinds{"200 INVITE"});
  alice.acknowledge(ok);
  EXPECT_EQ(alice.take_all(), Kinds{"BYE"});
  expect_nothing_left();
}

TEST_F(Race, ByeInTheEarlyDialogEndsTheInvite) {
  alice.ask(invite(alice, "bob"));
  bob.reply(bob.take("INVITE"), 180);
  alice.send(alice.write_in_dialog(alice.take("180 INVITE"), "BYE"));
  EXPECT_EQ(alice.take_all(), (Kinds{"200 BYE", "487 INVITE"}));
  EXPECT_EQ(bob.take_all(), Kinds{"CANCEL"});
  expect_nothing_left();
}

TEST_F(Race, ReInviteThatOvertakesTheAckIsTaken) {
  alice.ask(invite(alice, "bob"));
  bob.reply(bob.take("INVITE"), 200, {}, sdp_of(bob));
  const Sip& ok = alice.take("200 INVITE");
  const Sip& again = alice.ask(alice.write_in_dialog(ok, "INVITE", {}, sdp_of(alice)));
  EXPECT_EQ(again.code(), "200");
  alice.acknowledge(ok);
  alice.acknowledge(again);
  network.advance(60s);
  EXPECT_EQ(alice.take_all(), Kinds{});
}

TEST_F(Race, ByeDuringAReInviteEndsItAndItsLateSuccessIsAcknowledged) {
  const auto call = connect(alice, bob, "bob");
  alice.ask(alice.write_in_dialog(call.caller_ok, "INVITE", {}, sdp_of(alice, "sendonly")));
  alice.send(alice.write_in_dialog(call.caller_ok, "BYE"));
  EXPECT_EQ(alice.take_all(), (Kinds{"200 BYE", "487 INVITE"}));
  bob.reply(bob.take("INVITE"), 200, {}, sdp_of(bob, "recvonly"));
  EXPECT_EQ(bob.take_all(), (Kinds{"BYE", "ACK"}));
  expect_nothing_left();
}

TEST_F(Race, CrossingReInvitesGet491AndTheOwnerOfTheCallIdRetriesLater) {
  const auto call = connect(alice, bob, "bob");
  alice.ask(alice.write_in_dialog(call.caller_ok, "INVITE", {}, sdp_of(alice, "sendonly")));
  const Sip& ours = bob.take("INVITE");
  const Sip& refusal = bob.ask(bob.write_in_dialog(call.callee_ok, "INVITE", {}, sdp_of(bob, "sendonly")));
  EXPECT_EQ(refusal.code(), "491");
  bob.acknowledge(refusal);
  bob.reply(ours, 491);
  network.advance(2099ms);
  EXPECT_EQ(bob.take_all(), Kinds{"ACK"});

  network.advance(1901ms);
  const Sip& retry = bob.take("INVITE");
  EXPECT_EQ(retry.message.cseq, ours.message.cseq + 1);
  bob.reply(retry, 200, {}, sdp_of(bob, "recvonly"));
  EXPECT_EQ(direction_in(alice.take("200 INVITE")), bodies::Direction::recvonly);
}

TEST_F(Race, TheOtherEndOfTheCallIdRetriesWithinTwoSeconds) {
  const auto call = connect(alice, bob, "bob");
  bob.ask(bob.write_in_dialog(call.callee_ok, "INVITE", {}, sdp_of(bob, "sendonly")));
  const Sip& first = alice.take("INVITE");
  alice.reply(first, 491);
  network.advance(2s);
  EXPECT_EQ(alice.take("INVITE").message.cseq, first.message.cseq + 1);
}

TEST_F(Race, RealClientsThatHoldAtOnceBothEndUpHolding) {
  auto& carol = add_user("carol");
  auto& dave = add_user("dave");
  for (const auto head_start : {0ms, 20ms, 60ms, 90ms}) {
    network.set_conditions({});
    carol.call(dave);
    network.set_conditions({.delay = 50ms});
    network.forget_packets();
    carol.hold();
    network.advance(head_start);
    dave.hold();
    network.advance(15s);

    EXPECT_THAT(ladder(dave), ::testing::Contains("< 491 INVITE"));
    for (auto* user : {&carol, &dave}) {
      EXPECT_TRUE(user->last<client::HoldChanged>().by_us);
      EXPECT_TRUE(user->last<client::HoldChanged>().by_peer);
      EXPECT_EQ(user->count<client::ChangeRefused>(), 0U);
      user->forget_events();
    }
    carol.hang_up();
    network.advance(1s);
  }
  expect_nothing_left();
}

}  // namespace
}  // namespace mcptt::test
