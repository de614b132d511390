// RFC 3262
#include <fmt/core.h>

#include "stack/sip/session.hpp"
#include "tests/stack/sip/sip_fixture.hpp"

namespace mcptt::test {
namespace {

std::string reliably(unsigned rseq) { return fmt::format("Require: 100rel\r\nRSeq: {}\r\n", rseq); }

std::string prack_for(Peer& peer, const Sip& provisional) {
  return peer.write_in_dialog(
      provisional, "PRACK",
      fmt::format("RAck: {} {}\r\n", provisional.header("RSeq"), provisional.header("CSeq")));
}

struct CallerRequires100rel : Standalone {
  const Sip& original = alice.send(invite(alice, "bob", "Require: 100rel\r\n"));
  const Sip& onward = bob.take("INVITE");
  const Sip& callee_ringing = bob.reply(onward, 180);
  const Sip& ringing = alice.take("180 INVITE");
};

TEST_F(CallerRequires100rel, RingingIsRepeatedUntilItsPrack) {
  EXPECT_EQ(ringing.header("Require"), "100rel");
  EXPECT_EQ(alice.take("100 INVITE").header("RSeq"), "");
  network.advance(2s);
  EXPECT_EQ(alice.ask(prack_for(alice, ringing)).code(), "200");
  network.advance(40s);
  EXPECT_EQ(times(alice, "180 INVITE"), (Milliseconds{0, 500, 1500}));
  bob.reply(onward, 200, {}, sdp_of(bob));
  EXPECT_EQ(alice.take("200 INVITE").header("RSeq"), "");
}

TEST_F(CallerRequires100rel, WithoutAPrackTheCallFailsOnBothLegs) {
  network.advance(32s);
  EXPECT_EQ(times(alice, "180 INVITE"), (Milliseconds{0, 500, 1500, 3500, 7500, 15500, 31500}));
  EXPECT_EQ(times(alice, "500 INVITE"), Milliseconds{32000});
  EXPECT_EQ(bob.take_all(), Kinds{"CANCEL"});
  expect_nothing_left();
}

TEST_F(CallerRequires100rel, APrackThatMatchesNothingGets481) {
  const auto rseq = ringing.header("RSeq");
  const auto cseq = ringing.message.cseq;
  for (const auto& rack : {fmt::format("0 {} INVITE", cseq), fmt::format("{} {} INVITE", rseq, cseq + 1),
                           fmt::format("{} {} UPDATE", rseq, cseq), rseq, std::string()})
    EXPECT_EQ(alice.ask(with_header(prack_for(alice, ringing), "RAck", rack)).code(), "481") << rack;
  EXPECT_EQ(alice.ask(prack_for(alice, ringing)).code(), "200");
  EXPECT_EQ(alice.ask(prack_for(alice, ringing)).code(), "481");
  EXPECT_EQ(alice.ask(alice.write("PRACK", psi)).code(), "481");
}

TEST_F(CallerRequires100rel, AnOfferInAPrackIsRefusedAndTheCallGoesOn) {
  const auto rack = fmt::format("RAck: {} {}\r\n", ringing.header("RSeq"), ringing.header("CSeq"));
  EXPECT_EQ(alice.ask(alice.write_in_dialog(ringing, "PRACK", rack, sdp_of(alice))).code(), "488");
  network.advance(40s);
  EXPECT_EQ(times(alice, "180 INVITE"), Milliseconds{0});
  EXPECT_EQ(alice.ask(prack_for(alice, ringing)).code(), "200");
  bob.reply(onward, 200, {}, sdp_of(bob));
  EXPECT_EQ(times(alice, "200 INVITE"), Milliseconds{40000});
}

TEST_F(CallerRequires100rel, TheAnswerNeedNotWaitAndALatePrackIsTaken) {
  bob.reply(onward, 200, {}, sdp_of(bob));
  alice.acknowledge(alice.take("200 INVITE"));
  network.advance(40s);
  EXPECT_EQ(times(alice, "180 INVITE"), Milliseconds{0});
  EXPECT_EQ(alice.ask(prack_for(alice, ringing)).code(), "200");
  EXPECT_EQ(calls(), 1U);
}

TEST_F(CallerRequires100rel, ACancelEndsTheRepeats) {
  alice.send(Peer::write_cancel(original));
  expect_nothing_left();
  EXPECT_EQ(times(alice, "180 INVITE"), Milliseconds{0});
}

// In the server's place, since the server sends only one provisional response, and none to a re-INVITE.
class BareCallee : public SipSystem, public sip::Endpoint::User, public sip::Session::Observer {
 public:
  BareCallee() {
    server.stop();
    must(endpoint.transport().listen({Protocol::udp, address("192.0.2.1:5060")}));
    alice.send(invite(alice, "bob", "Require: 100rel\r\n"));
  }

  void on_request(sip::IncomingRequest request) override {
    session = sip::Session::invited(endpoint, std::move(request), {"callee"}, *this);
  }
  void on_offer(const sip::Message& /*request*/) override { session->ring_for_offer(); }
  void on_offer_cancelled() override { ++offers_cancelled; }
  void on_offer_result(const sip::Message& /*response*/) override {}
  void on_offer_withdrawn() override {}
  sip::Draft describe() override { return {}; }
  void on_description(const sip::Message& /*message*/) override {}
  void on_ended(sip::Session::Ending /*ending*/, const sip::Message& /*message*/) override {}

  Peer& alice = add_peer();
  sip::Endpoint endpoint{network.add_host(), {.agent = "callee"}, *this};
  sip::Session::Handle session;
  int offers_cancelled = 0;
};

TEST_F(BareCallee, OnlyOneIsOutstandingAndTheNextHasTheNextNumber) {
  session->progress(183);
  session->progress(180);
  network.settle();
  const Sip& earlier = alice.take("183 INVITE");
  EXPECT_EQ(alice.take_all(), Kinds{"100 INVITE"});
  alice.ask(prack_for(alice, earlier));
  EXPECT_EQ(std::stoul(alice.take("180 INVITE").header("RSeq")), std::stoul(earlier.header("RSeq")) + 1);
}

TEST_F(BareCallee, AReInviteRingsReliablyAndAloneFailsWithoutAPrack) {
  session->answer({});
  network.settle();
  const Sip& ok = alice.take("200 INVITE");
  alice.acknowledge(ok);
  const Sip& ringing = alice.ask(alice.write_in_dialog(ok, "INVITE", "Require: 100rel\r\n", sdp_of(alice)));
  EXPECT_NE(ringing.header("RSeq"), "");
  network.advance(32s);
  alice.take("500 INVITE");
  EXPECT_EQ(offers_cancelled, 1);
  EXPECT_EQ(endpoint.dialogs(), 1U);
}

struct CalleeUses100rel : BehindCore {
  const Sip& original = alice.send(invite(alice, "bob", "Supported: 100rel\r\n"));
  const Sip& onward = core.take("INVITE");
};

TEST_F(CalleeUses100rel, EachResponseGetsOnePrackInOrder) {
  EXPECT_TRUE(onward.message.lists("Supported", "100rel"));
  EXPECT_TRUE(onward.message.lists("Allow", "PRACK"));
  core.reply(onward, 183, reliably(7) + "Record-Route: <sip:192.0.2.200;lr>\r\n");
  const Sip& prack = core.take("PRACK");
  EXPECT_EQ(prack.header("RAck"), "7 1 INVITE");
  EXPECT_EQ(prack.header("Route"), "<sip:192.0.2.200;lr>");
  EXPECT_EQ(prack.header("CSeq"), "2 PRACK");
  core.reply(onward, 183, reliably(7));
  core.reply(onward, 180, reliably(9));
  EXPECT_EQ(core.take_all(), Kinds{});
  EXPECT_EQ(alice.take_all(), Kinds{"100 INVITE"});

  core.reply(onward, 180, reliably(8));
  EXPECT_EQ(core.take("PRACK").header("CSeq"), "3 PRACK");
  EXPECT_EQ(alice.take("180 INVITE").header("RSeq"), "");  // she does not require it
  core.reply(onward, 200, {}, sdp_of(core));
  EXPECT_EQ(core.take("ACK").header("CSeq"), "1 ACK");
  alice.ask(alice.write_in_dialog(alice.take("200 INVITE"), "BYE"));
  EXPECT_EQ(core.take("BYE").header("CSeq"), "4 BYE");
  expect_nothing_left();
}

TEST_F(CalleeUses100rel, OnesThatAreNotReliableGetNone) {
  core.reply(onward, 100, reliably(1));
  for (const auto* headers : {"", "RSeq: 1\r\n", "Require: 100rel\r\n", "Require: 100rel\r\nRSeq: x\r\n"})
    core.reply(onward, 180, headers);
  EXPECT_EQ(core.take_all(), Kinds{});
}

TEST_F(CalleeUses100rel, EachForkHasItsOwnNumbersAndItsOwnAnswer) {
  core.reply(onward, 183, reliably(5), sdp_of(core, "sendonly"), "one");
  core.reply(onward, 183, reliably(5), sdp_of(core, "recvonly"), "two");
  const Sip& losers = core.take("PRACK");
  EXPECT_EQ(losers.message.to.tag(), "one");
  EXPECT_EQ(core.take("PRACK").message.to.tag(), "two");
  core.reply(onward, 200, {}, {}, "two");
  EXPECT_EQ(direction_in(alice.take("200 INVITE")), bodies::Direction::recvonly);
  core.reply(onward, 200, {}, {}, "one");
  EXPECT_GT(core.take("BYE").message.cseq, losers.message.cseq);
}

TEST_F(CalleeUses100rel, AnEarlyAnswerJoinsThe200sOtherParts) {
  core.reply(onward, 183, reliably(1), sdp_of(core));
  core.reply(onward, 200, {}, info_part("<session-type>private</session-type>"));
  EXPECT_TRUE(alice.take("200 INVITE").body().sdp);
}

TEST_F(CalleeUses100rel, AnAnswerThatCameUnreliablyDoesNotCount) {
  core.reply(onward, 183, {}, sdp_of(core));
  core.reply(onward, 200);
  EXPECT_EQ(core.take_all(), (Kinds{"ACK", "BYE"}));
}

TEST_F(CalleeUses100rel, A200ThatCrossesTheCancelIsEndedAfterThePracksNumber) {
  core.reply(onward, 180, reliably(1));
  alice.send(Peer::write_cancel(original));
  core.reply(onward, 200, {}, sdp_of(core));
  EXPECT_EQ(core.take("BYE").header("CSeq"), "3 BYE");
  expect_nothing_left();
}

TEST_F(Standalone, AReliableResponseToOurReInviteGetsAPrackAndMayHoldTheAnswer) {
  const auto call = connect(alice, bob, "bob");
  alice.send(alice.write_in_dialog(call.caller_ok, "INVITE", {}, sdp_of(alice, "sendonly")));
  const Sip& request = bob.take("INVITE");
  bob.reply(request, 183, reliably(3), sdp_of(bob, "recvonly"));
  EXPECT_EQ(bob.take("PRACK").header("RAck"), "3 " + request.header("CSeq"));
  bob.reply(request, 200);
  EXPECT_EQ(direction_in(alice.take("200 INVITE")), bodies::Direction::recvonly);
}

}  // namespace
}  // namespace mcptt::test
