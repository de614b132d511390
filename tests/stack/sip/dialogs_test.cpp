// RFC 3261 12 and 14, and RFC 3311: where the requests of a dialog go, and which are taken.
#include "tests/stack/sip/sip_fixture.hpp"

namespace mcptt::test {
namespace {

using InDialog = Standalone;
using Routing = BehindCore;

TEST_F(Routing, ReInviteAndItsAckCarryTheRouteSetAndFollowANewContact) {
  const auto call =
      connect(alice, core, "bob", {},
              "Record-Route: <sip:far.example.org;lr>\r\nRecord-Route: <sip:192.0.2.200;lr>\r\n");
  alice.ask(alice.write_in_dialog(call.caller_ok, "INVITE", {}, sdp_of(alice, "sendonly")));
  const Sip& request = core.take("INVITE");
  core.reply(request, 200, "Contact: <sip:moved@10.0.0.9>\r\nRecord-Route: <sip:ignored.example.org;lr>\r\n",
             sdp_of(core, "recvonly"));
  const Sip& ack = core.take("ACK");

  const Lines route{"<sip:192.0.2.200;lr>", "<sip:far.example.org;lr>"};
  EXPECT_EQ(values(request, "Route"), route);
  EXPECT_EQ(values(ack, "Route"), route);
  EXPECT_EQ(ack.message.request_uri, "sip:moved@10.0.0.9");
  EXPECT_EQ(ack.message.cseq, request.message.cseq);
  EXPECT_NE(ack.message.via->branch, request.message.via->branch);
}

TEST_F(Routing, AckOfARefusedReInviteCarriesTheRouteSetToo) {
  const auto call = connect(alice, core, "bob", {}, "Record-Route: <sip:192.0.2.200;lr>\r\n");
  alice.ask(alice.write_in_dialog(call.caller_ok, "INVITE", {}, sdp_of(alice, "sendonly")));
  core.reply(core.take("INVITE"), 488);
  EXPECT_EQ(values(core.take("ACK"), "Route"), Lines{"<sip:192.0.2.200;lr>"});
  alice.take("488 INVITE");
  EXPECT_EQ(calls(), 1U);
}

TEST_F(Routing, CallersRouteIsEchoedAndUsedInItsOwnOrder) {
  auto& proxy = add_peer(address("192.0.2.201:5070"));
  const auto call = connect(alice, core, "bob",
                            "Record-Route: <sip:a/b@192.0.2.201:5070;lr;x=1>, <sip:edge.example.org;lr>\r\n");
  const Lines route{"<sip:a/b@192.0.2.201:5070;lr;x=1>", "<sip:edge.example.org;lr>"};
  EXPECT_EQ(values(call.caller_ok, "Record-Route"), route);
  core.send(core.write_in_dialog(call.callee_ok, "BYE"));
  EXPECT_EQ(values(proxy.take("BYE"), "Route"), route);
}

TEST_F(Routing, StrictRouterGetsItsOwnUriAndTheTargetGoesLast) {
  const auto call =
      connect(alice, core, "bob", {},
              "Contact: <sip:bob@10.0.0.9>\r\nRecord-Route: <sip:far.example.org;lr>, <sip:192.0.2.200>\r\n");
  alice.send(alice.write_in_dialog(call.caller_ok, "BYE"));
  const Sip& bye = core.take("BYE");
  EXPECT_EQ(bye.message.request_uri, "sip:192.0.2.200");
  EXPECT_EQ(values(bye, "Route"), (Lines{"<sip:far.example.org;lr>", "<sip:bob@10.0.0.9>"}));
}

TEST_F(Routing, HopGivenByNameIsReachedAgainAfterItsConnectionClosed) {
  auto& carol = add_scripted_user("carol", Protocol::tcp);
  const auto call = connect(carol, core, "bob", "Record-Route: <sip:scscf.example.org;transport=tcp;lr>\r\n");
  carol.disconnect();
  core.send(core.write_in_dialog(call.callee_ok, "BYE"));
  EXPECT_EQ(carol.take("BYE").protocol, Protocol::tcp);
}

TEST_F(Routing, OurOwnInviteThatComesBackIsAnotherDialog) {
  add_scripted_user("carol");
  alice.ask(invite(alice, "bob"));
  const Sip& outward = core.take("INVITE");
  const auto back = invite(core, "carol", "P-Asserted-Identity: <sip:bob@ims.example.org>\r\n");
  core.ask(
      with_header(with_header(back, "Call-ID", outward.header("Call-ID")), "From", outward.header("From")));
  const Sip& carols_ok = core.reply(core.take("INVITE"), 200, {}, sdp_of(core));
  const Sip& back_ok = core.take("200 INVITE");
  core.acknowledge(back_ok);
  core.reply(outward, 200, {}, sdp_of(core), back_ok.message.to.tag());
  const Sip& ok = alice.take("200 INVITE");
  alice.acknowledge(ok);
  EXPECT_EQ(core.take_all(), (Kinds{"ACK", "ACK"}));
  EXPECT_EQ(calls(), 2U);

  // Both middle dialogs now have one Call-ID and the same two tags.
  alice.send(alice.write_in_dialog(ok, "BYE"));
  const Sip& bye = core.take("BYE");
  EXPECT_EQ(bye.header("Call-ID"), outward.header("Call-ID"));
  EXPECT_EQ(calls(), 1U);
  EXPECT_EQ(core.ask(core.write_in_dialog(back_ok, "BYE")).code(), "200");
  EXPECT_EQ(core.take("BYE").header("Call-ID"), carols_ok.header("Call-ID"));
  expect_nothing_left();
}

TEST_F(Routing, InviteThatSpiralsInTwiceMakesTwoDialogs) {
  const auto request = invite(alice, "bob");
  std::vector<const Sip*> answers;
  for (const auto& text : {request, replaced(request, "z9hG4bK", "z9hG4bK-second")}) {
    alice.ask(text);
    core.reply(core.take("INVITE"), 200, {}, sdp_of(core));
    answers.push_back(&alice.take("200 INVITE"));
    alice.acknowledge(*answers.back());
  }
  for (const auto* ok : answers) {
    const auto before = calls();
    EXPECT_EQ(alice.ask(alice.write_in_dialog(*ok, "BYE")).code(), "200");
    EXPECT_EQ(calls(), before - 1);
  }
  expect_nothing_left();
}

TEST_F(InDialog, RequestsGoDownTheClientsLatestFlowWhateverItsContactSays) {
  const auto call = connect(alice, bob, "bob", "Contact: <sip:alice@10.0.0.9>\r\n");
  auto& moved = add_peer({alice.local().host, 61000});
  EXPECT_EQ(moved.ask(alice.write_in_dialog(call.caller_ok, "INFO")).code(), "200");
  bob.send(bob.write_in_dialog(call.callee_ok, "BYE"));
  EXPECT_EQ(moved.take("BYE").message.request_uri, "sip:alice@10.0.0.9");
}

TEST_F(InDialog, AnotherHostCanNeitherCancelNorEndACall) {
  auto& stranger = add_peer();
  const Sip& request = alice.send(invite(alice, "bob"));
  EXPECT_EQ(stranger.ask(Peer::write_cancel(request)).code(), "481");
  bob.reply(bob.take("INVITE"), 200, {}, sdp_of(bob));
  EXPECT_EQ(stranger.ask(alice.write_in_dialog(alice.take("200 INVITE"), "BYE")).code(), "403");
  EXPECT_EQ(calls(), 1U);
}

TEST_F(InDialog, RequestOutOfOrderGets500AndAGapIsAllowed) {
  const auto call = connect(alice, bob, "bob");
  const auto older = alice.write_in_dialog(call.caller_ok, "BYE");
  const auto newer = with_header(alice.write_in_dialog(call.caller_ok, "UPDATE"), "CSeq", "900 UPDATE");
  EXPECT_EQ(alice.ask(newer).code(), "200");
  EXPECT_EQ(alice.ask(older).code(), "500");
  EXPECT_EQ(calls(), 1U);
}

TEST_F(InDialog, ReInviteWithoutAnOfferGetsOneAndItsAckCarriesTheAnswer) {
  const auto call = connect(alice, bob, "bob");
  const Sip& ok = alice.ask(alice.write_in_dialog(call.caller_ok, "INVITE"));
  EXPECT_EQ(ok.body().sdp.value().speech->rtp, call.caller_ok.body().sdp.value().speech->rtp);
  EXPECT_EQ(alice.ask(alice.write_in_dialog(call.caller_ok, "UPDATE", {}, sdp_of(alice))).code(), "491");

  alice.acknowledge(ok, sdp_part(sdp_text(alice.local().host.to_string(), 50000)));
  EXPECT_EQ(bob.take_all(), Kinds{});
  network.forget_packets();
  network.advance(5s);
  // The repeated Floor Idle shows where the server now takes alice's media to be.
  std::set<std::uint16_t> ports;
  for (const auto& packet : network.packets()) {
    if (packet.to.host == alice.local().host) ports.insert(packet.to.port);
  }
  EXPECT_EQ(ports, std::set<std::uint16_t>{50002});
}

TEST_F(InDialog, UpdateWithAnOfferHoldsTheCallAndASecondOfferMustWait) {
  const auto call = connect(alice, bob, "bob");
  alice.send(alice.write_in_dialog(call.caller_ok, "UPDATE", {}, sdp_of(alice, "sendonly")));
  const Sip& second = alice.ask(alice.write_in_dialog(call.caller_ok, "UPDATE", {}, sdp_of(alice)));
  EXPECT_EQ(second.code(), "500");
  EXPECT_NE(second.header("Retry-After"), "");

  const Sip& onward = bob.take("INVITE");
  EXPECT_EQ(direction_in(onward), bodies::Direction::sendonly);
  bob.reply(onward, 200, {}, sdp_of(bob, "recvonly"));
  EXPECT_EQ(direction_in(alice.take("200 UPDATE")), bodies::Direction::recvonly);
  network.advance(60s);
  EXPECT_EQ(alice.take_all(), Kinds{});
}

TEST_F(InDialog, ReInviteThatGets481OrNoAnswerEndsTheCall) {
  for (const bool answers : {true, false}) {
    const auto call = connect(alice, bob, "bob");
    alice.ask(alice.write_in_dialog(call.caller_ok, "INVITE", {}, sdp_of(alice, "sendonly")));
    if (answers) bob.reply(bob.take("INVITE"), 481);
    network.advance(answers ? 0s : 32s);
    EXPECT_EQ(alice.take_all(), (Kinds{"BYE", "487 INVITE"}));
    expect_nothing_left();
    alice.take_all();
    bob.take_all();
  }
}

}  // namespace
}  // namespace mcptt::test
