// TS 24.379 8.3 and 8.4, RFC 4028 and RFC 3264 8
#include "tests/server/sessions/sessions.hpp"

namespace mcptt::test {
namespace {

using Upkeep = Sessions;
IN_BOTH_DEPLOYMENTS(Upkeep);

const std::string client_refreshes = "Session-Expires: 120;refresher=uac\r\n";

std::uint64_t version_in(const Sip& message) { return message.body().sdp.value().version; }

TEST_P(Upkeep, ClientRefreshesByUpdateOrReInviteUntilItStops) {
  const auto& opened = alice.open(alice.media.sdp(), client_refreshes);
  const auto headers = "Supported: timer\r\n" + client_refreshes;
  network.advance(80s);
  const auto& updated = alice.in_session("UPDATE", {}, headers);
  EXPECT_EQ(updated.header("Session-Expires"), "120;refresher=uac");
  EXPECT_EQ(updated.message.body, "");
  network.advance(80s);
  EXPECT_EQ(alice.in_session("INVITE", alice.media.sdp(), headers).message.body, opened.message.body);
  network.advance(87s);
  EXPECT_EQ(alice.sip.take_all(), Kinds{});
  network.advance(1s);
  alice.sip.reply(alice.sip.take("BYE"), 200);
  EXPECT_EQ(alice.call("bob").code(), "481");
  expect_nothing_left();
}

TEST_P(Upkeep, ServerRefreshesInTheWayThatTheClientAllows) {
  const std::string server_refreshes = "Session-Expires: 120;refresher=uas\r\n";
  const auto& opened = alice.open(alice.media.sdp(), server_refreshes);
  bob.open(bob.media.sdp(), server_refreshes + "Allow: INVITE, ACK, BYE, UPDATE\r\n");
  for (int round = 0; round < 3; ++round) {
    network.advance(60s);
    const auto& refresh = alice.sip.take("INVITE");
    EXPECT_EQ(refresh.message.body, opened.message.body);
    alice.answer(refresh);
    bob.sip.reply(bob.sip.take("UPDATE"), 200);
  }
  network.advance(60s);
  bob.sip.reply(bob.sip.take("UPDATE"), 481);
  EXPECT_EQ(sessions(), 1U);
}

TEST_P(Upkeep, UnchangedDescriptionKeepsItsVersionThoughItHasAnImplicitRequest) {
  const auto sdp = alice.media.sdp("mc_implicit_request");
  const auto& opened = alice.open(sdp);
  EXPECT_EQ(alice.in_session("INVITE", sdp).message.body, opened.message.body);
}

TEST_P(Upkeep, VersionRisesByOneWithEachChangeOfTheServersDescription) {
  const auto& opened = alice.open();
  const auto first = version_in(opened);
  EXPECT_EQ(version_in(alice.in_session("UPDATE", sdp_text("192.0.2.77", 5000))), first);
  const auto& changed = alice.in_session("UPDATE", alice.media.sdp("mc_priority=3"));
  EXPECT_EQ(version_in(changed), first + 1);
  EXPECT_EQ(changed.body().sdp->session_id, opened.body().sdp->session_id);
  EXPECT_EQ(media_addresses_in(changed), alice.media.server);
  EXPECT_EQ(version_in(alice.in_session("INVITE", alice.media.sdp())), first + 2);
}

TEST_P(Upkeep, NewAddressTakesEffect) {
  alice.open();
  bob.open();
  std::uint16_t port = 41000;
  for (const auto* method : {"UPDATE", "INVITE"}) {
    HandsetMedia moved(network, {address("198.51.100.9:1").host, port += 10});
    moved.server = bob.media.server;
    EXPECT_EQ(bob.in_session(method, moved.sdp()).code(), "200");
    alice.call("bob");
    const auto call = alice.accept_connect().call();
    moved.take("Connect");
    moved.acknowledge();
    expect_heard(alice.media, moved);
    alice.leave(call);
    moved.acknowledge();
  }
  EXPECT_EQ(bob.media.take_all(), Kinds{});
}

TEST_P(Upkeep, AddressInTheAckOfAReInviteWithoutAnOfferTakesEffect) {
  const auto& opened = bob.open();
  HandsetMedia moved(network, address("198.51.100.9:41000"));
  const auto& offer = bob.sip.ask(bob.sip.write_in_dialog(opened, "INVITE"));
  EXPECT_EQ(offer.message.body, opened.message.body);
  bob.sip.acknowledge(offer, sdp_part(moved.sdp()));
  alice.sip.ask(invite(alice.sip, "bob"));
  EXPECT_EQ(moved.count("Connect"), 1U);
}

TEST_P(Upkeep, RefusedOfferChangesNothing) {
  const auto& opened = alice.open();
  const auto elsewhere = sdp_text("198.51.100.9", 41000);
  EXPECT_EQ(alice.in_session("INVITE", replaced(elsewhere, "AMR-WB/16000", "AMR/8000")).code(), "488");
  EXPECT_EQ(alice.in_session("UPDATE", sdp_text("2001:db8::7", 41000)).code(), "488");
  EXPECT_EQ(alice.in_session("UPDATE", "v=0\r\nnonsense").code(), "400");
  expect_alice_can_call();
  EXPECT_EQ(alice.in_session("UPDATE", alice.media.sdp()).message.body, opened.message.body);
}

TEST_P(Upkeep, RefreshInACallLeavesTheCallAlone) {
  alice.open();
  bob.open();
  connect_sessions();
  for (auto* handset : {&alice, &bob}) {
    EXPECT_EQ(handset->in_session("UPDATE").code(), "200");
    const auto& refreshed = handset->in_session("INVITE", handset->media.sdp());
    EXPECT_EQ(media_addresses_in(refreshed), handset->media.server);
  }
  expect_heard(alice.media, bob.media);
}

TEST_P(Upkeep, HoldEndsWithItsCall) {
  alice.open();
  const auto& opened = bob.open();
  const auto call = connect_sessions();
  alice.sip.send(alice.sip.write_in_dialog(alice.session(), "INVITE", {}, sdp_of(alice.sip, "sendonly")));
  bob.sip.reply(bob.sip.take("INVITE"), 200, {}, sdp_of(bob.sip, "recvonly"));
  alice.sip.acknowledge(alice.sip.take("200 INVITE"));
  alice.leave(call);
  bob.accept_disconnect();
  const auto& restoring = bob.sip.take("INVITE");
  EXPECT_THAT(restoring.text, HasSubstr("a=sendrecv"));
  EXPECT_EQ(version_in(restoring), version_in(opened) + 2);
  bob.answer(restoring);
  alice.answer(alice.sip.take("INVITE"));
  connect_sessions();
  expect_heard(bob.media, alice.media);
}

TEST_P(Upkeep, ClientThatAuthorisesAnewIsAskedWhetherItStillHasItsSession) {
  bob.open();
  bob.sip.ask(publish(bob.sip, "bob"));
  bob.sip.reply(bob.sip.take("INVITE"), 481);
  EXPECT_EQ(sessions(), 0U);
}

TEST_P(Upkeep, ByeEndsTheSessionAndTheCallInIt) {
  alice.open();
  bob.open();
  const auto call = connect_sessions();
  EXPECT_EQ(alice.in_session("BYE").code(), "200");
  EXPECT_EQ(bob.accept_disconnect().call(), call);
  EXPECT_EQ(alice.media.count("Disconnect"), 0U);
  EXPECT_EQ(sessions(), 1U);
  EXPECT_THAT(server.log().with("event=session_closed").at(0), HasSubstr("ended_by=client"));
  EXPECT_EQ(alice.call("bob").code(), "481");
  expect_nothing_left();
}

TEST_P(Upkeep, ByeWhileTheCalleeRingsCancelsTheCall) {
  alice.open();
  alice.call("bob");
  const auto& ringing = bob.sip.take("INVITE");
  bob.sip.reply(ringing, 180);
  alice.in_session("BYE");
  bob.sip.reply(bob.sip.take("CANCEL"), 200);
  bob.sip.reply(ringing, 487);
  expect_nothing_left();
}

TEST_P(Upkeep, LogOffEndsAnIdleSession) {
  bob.open();
  log_off(bob);
  EXPECT_EQ(bob.sip.take("BYE").message.call_id, bob.session().message.call_id);
  EXPECT_EQ(sessions(), 0U);
}

TEST_P(Upkeep, LogOffInACallEndsTheSessionAfterIt) {
  alice.open();
  bob.open();
  const auto call = connect_sessions();
  log_off(bob);
  expect_heard(alice.media, bob.media);
  alice.leave(call);
  bob.accept_disconnect();
  bob.sip.take("BYE");
  EXPECT_EQ(sessions(), 1U);
}

TEST_P(Upkeep, DeletedUserLosesCallAndSession) {
  alice.open();
  bob.open();
  connect_sessions();
  server.node().remove_user(id_of("bob"));
  network.settle();
  alice.accept_disconnect();
  network.advance(6s);
  bob.sip.take("BYE");
  EXPECT_EQ(sessions(), 1U);
  expect_nothing_left();
}

TEST_P(Upkeep, ShutdownEndsEverySession) {
  auto& carol = add_handset("carol");
  for (auto* handset : {&alice, &bob, &carol}) handset->open();
  connect_sessions();
  server.node().shut_down();
  network.settle();
  for (auto* handset : {&alice, &bob, &carol}) handset->sip.reply(handset->sip.take("BYE"), 200);
  EXPECT_EQ(sessions(), 0U);
  expect_nothing_left();
}

}  // namespace
}  // namespace mcptt::test
