// TS 24.379 8.2.2
#include "tests/server/sessions/sessions.hpp"

namespace mcptt::test {
namespace {

using Opening = Sessions;
IN_BOTH_DEPLOYMENTS(Opening);

TEST_P(Opening, AnswerNamesTheSessionAndItsTimer) {
  const auto& ok = alice.open(alice.media.sdp(), "Session-Expires: 900\r\n");
  ASSERT_EQ(ok.code(), "200");
  EXPECT_NE(alice.session_uri(), psi);
  EXPECT_THAT(ok.header("Contact"), HasSubstr("+g.3gpp.mcptt"));
  EXPECT_THAT(ok.header("Contact"), HasSubstr("isfocus"));
  EXPECT_EQ(ok.header("P-Asserted-Identity"), "<" + psi + ">");
  EXPECT_TRUE(ok.message.lists("Supported", "norefersub")) << ok.text;
  EXPECT_TRUE(ok.message.lists("Allow", "REFER"));
  EXPECT_EQ(ok.header("Require"), "timer");
  EXPECT_EQ(ok.header("Session-Expires"), "900;refresher=uac");
  EXPECT_EQ(ok.header("Resource-Share"), "");
  EXPECT_EQ(server.log().with("event=session_opened").size(), 1U);
  EXPECT_EQ(server.last_call(), "");
}

TEST_P(Opening, AnswerHasOneSpeechFormatAndOnlyTheOfferedFloorParameters) {
  const auto offer = replaced(alice.media.sdp("mc_priority=5;mc_granted"), "RTP/AVP 97\r\ni=speech\r\n",
                              "RTP/AVP 0 97 98\r\ni=speech\r\na=rtpmap:98 AMR-WB/16000\r\n");
  const auto& ok = alice.open(offer + "m=video 5000 RTP/AVP 31\r\n");
  EXPECT_EQ(ok.header("Content-Type"), "application/sdp");
  EXPECT_EQ(line_after(ok, "c="), "IN IP4 192.0.2.1");
  EXPECT_EQ(line_after(ok, "m=audio "), fmt::format("{} RTP/AVP 97", alice.media.server.rtp.port));
  EXPECT_EQ(line_after(ok, "i="), "speech");
  EXPECT_EQ(line_after(ok, "a=fmtp:MCPTT "), "mc_priority=5");
  EXPECT_EQ(line_after(ok, "m=video "), "0 RTP/AVP 31");
  network.advance(60s);
  EXPECT_EQ(alice.media.take_all(), Kinds{});
  EXPECT_EQ(alice.sip.take_all(), Kinds{});
}

TEST_P(Opening, FirstFailingCheckDecides) {
  const auto no_codec = replaced(alice.media.sdp(), "AMR-WB/16000", "AMR/8000");
  Handset stranger(network, add_peer());
  EXPECT_EQ(stranger.open(no_codec, {}, "sip:other@mcptt.example.org").code(), "404");
  EXPECT_EQ(stranger.open(no_codec).code(), "403/100");
  server.provision({.name = "bob", .enabled = false});
  EXPECT_EQ(bob.open(no_codec).code(), "403/100");
  EXPECT_EQ(alice.open(no_codec).code(), "488");
  EXPECT_EQ(alice.open("").code(), "488");
  EXPECT_EQ(alice.open(alice.media.sdp(), "Session-Expires: 89\r\n").code(), "422");
  EXPECT_EQ(sessions(), 0U);
  expect_nothing_left();
}

TEST_P(Opening, FamilyWithoutAMediaAddressIsRefused) {
  server.settings.media.addresses.pop_back();
  server.start();
  EXPECT_EQ(alice.open(sdp_text("2001:db8::7", 40000)).code(), "488");
}

TEST_P(Opening, SeparateIdentityIsTheOnlyOneThatOpensSessions) {
  const std::string own = "sip:sessions@mcptt.example.org";
  server.settings.sessions.psi = PublicIdentity::parse(own);
  server.start();
  EXPECT_EQ(alice.open().code(), "404/142");
  EXPECT_EQ(alice.open(alice.media.sdp(), {}, own).code(), "200");
  expect_alice_can_call();
  EXPECT_EQ(connect(alice.sip, bob.sip, "bob").caller_ok.code(), "200");
}

TEST_P(Opening, LimitIsForEachUserAndFreedByRelease) {
  server.settings.limits.sessions_per_user = 1;
  server.start();
  alice.open();
  EXPECT_EQ(alice.open().code(), "403/100");
  EXPECT_EQ(bob.open().code(), "200");
  alice.in_session("BYE");
  EXPECT_EQ(alice.open().code(), "200");

  server.settings.limits.sessions_per_user = 0;
  server.start();
  EXPECT_EQ(alice.open().code(), "403/100");
}

TEST_P(Opening, SessionsOfOneClientCarryCallsSideBySide) {
  auto& carol = add_handset("carol");
  HandsetMedia other(network, {alice.sip.local().host, 41000});
  const auto& first = alice.open();
  const auto& second = alice.open(other.sdp());
  EXPECT_NE(first.header("Contact"), second.header("Contact"));
  other.server = media_addresses_in(second);
  EXPECT_EQ(alice.call("carol").code(), "200");
  carol.answer(carol.sip.take("INVITE"));
  EXPECT_EQ(other.take("Connect").fields.at(8), uri_of("carol"));
  other.acknowledge();

  alice.use(first);
  expect_alice_can_call();
  expect_heard(other, carol.media);
  EXPECT_EQ(bob.media.rtp.take_all(), Datagrams{});
}

TEST_P(Opening, SessionWithoutAControlSectionGetsOneFromItsFirstRefer) {
  EXPECT_EQ(line_after(alice.open(alice.media.sdp("none")), "m=application"), "");
  EXPECT_EQ(alice.call("bob").code(), "488");
  const auto body = multipart({sdp_part(alice.media.sdp()), info_part(private_call)});
  EXPECT_EQ(alice.refer(entry_for("bob", {}, body)).code(), "200");
  bob.answer(bob.sip.take("INVITE"));
  const auto& offer = alice.sip.take("INVITE");
  alice.media.server = media_addresses_in(offer);
  alice.answer(offer);
  EXPECT_EQ(alice.accept_connect().fields.at(0), hex("0102"));
  expect_heard(alice.media, bob.media);
}

TEST_P(Opening, SessionWithoutAControlSectionIsCalledOnDemand) {
  bob.open(bob.media.sdp("none"));
  const auto call = connect(alice.sip, bob.sip, "bob");
  EXPECT_NE(call.invite.message.call_id, bob.session().message.call_id);
  EXPECT_EQ(call.invite.header("Replaces"), "");
}

TEST_P(Opening, ImplicitRequestStandsForEachCallThatTheClientBegins) {
  const auto& ok = alice.open(alice.media.sdp("mc_granted;mc_implicit_request"));
  EXPECT_EQ(line_after(ok, "a=fmtp:MCPTT "), "mc_implicit_request");
  bob.open(bob.media.sdp("mc_granted;mc_implicit_request"));
  EXPECT_EQ(alice.media.take_all(), Kinds{});
  for (int round = 0; round < 2; ++round) {
    const auto call = connect_sessions();
    EXPECT_GE(alice.media.count("Granted"), 1U);
    EXPECT_EQ(bob.media.take("Taken").fields.at(4), uri_of("alice"));
    EXPECT_EQ(bob.media.count("Granted"), 0U);
    alice.leave(call);
    bob.accept_disconnect();
  }
}

TEST_P(Opening, ImplicitRequestOfTheCalleesSessionAsksForNothing) {
  alice.open();
  bob.open(bob.media.sdp("mc_implicit_request"));
  connect_sessions();
  EXPECT_EQ(bob.media.count("Granted"), 0U);
  expect_heard(alice.media, bob.media);
}

TEST_P(Opening, SessionThatIsNeverAcknowledgedIsEnded) {
  alice.sip.ask(alice.write_open(alice.media.sdp()));
  network.advance(32s);
  alice.sip.take("BYE");
  EXPECT_EQ(sessions(), 0U);
  expect_nothing_left();
}

}  // namespace
}  // namespace mcptt::test
