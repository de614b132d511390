// RFC 4028
#include "tests/stack/sip/sip_fixture.hpp"

namespace mcptt::test {
namespace {

const std::string every_100s = "Supported: timer\r\nSession-Expires: 100\r\n";
const std::string server_refreshes = "Supported: timer\r\nSession-Expires: 100;refresher=uas\r\n";
const std::string takes_update = "Allow: INVITE, ACK, BYE, CANCEL, UPDATE\r\n";

using SessionTimers = Standalone;

TEST_F(SessionTimers, CallerThatNamesNoRefresherIsChosenAndItsSilenceEndsTheCall) {
  const auto call = connect(alice, bob, "bob", every_100s);
  EXPECT_EQ(call.caller_ok.header("Session-Expires"), "100;refresher=uac");
  EXPECT_EQ(call.caller_ok.header("Require"), "timer");
  network.advance(68s);
  EXPECT_EQ(times(alice, "BYE"), Milliseconds{68000});
  EXPECT_EQ(times(bob, "BYE"), Milliseconds{68000});
  EXPECT_THAT(server.last_call(), HasSubstr("ended_by=caller_lost"));
  expect_nothing_left();
}

TEST_F(SessionTimers, RefreshByUpdateOrReInviteRestartsTheTimerAndStaysOnItsLeg) {
  const auto call = connect(alice, bob, "bob", every_100s);
  network.advance(50s);
  const Sip& updated = alice.ask(alice.write_in_dialog(call.caller_ok, "UPDATE", every_100s));
  EXPECT_EQ(updated.header("Session-Expires"), "100;refresher=uac");
  network.advance(50s);
  const Sip& invited = alice.ask(alice.write_in_dialog(call.caller_ok, "INVITE", every_100s, sdp_of(alice)));
  EXPECT_EQ(invited.message.body, call.caller_ok.message.body);
  alice.acknowledge(invited);
  network.advance(68s);
  EXPECT_EQ(times(alice, "BYE"), Milliseconds{168000});
  EXPECT_EQ(bob.take_all(), Kinds{"BYE"});
}

TEST_F(SessionTimers, CalleeThatPromisedToRefreshAndDoesNotLosesTheCall) {
  const auto call = connect(alice, bob, "bob", {}, "Require: timer\r\nSession-Expires: 90;refresher=uas\r\n");
  EXPECT_EQ(call.invite.header("Session-Expires"), "1800");
  EXPECT_TRUE(call.invite.message.lists("Supported", "timer"));
  network.advance(60s);
  EXPECT_EQ(times(bob, "BYE"), Milliseconds{60000});
  EXPECT_EQ(bob.take_all(), Kinds{"BYE"});
}

TEST_F(SessionTimers, ServerRefreshesByUpdateWhereThatIsAllowed) {
  connect(alice, bob, "bob", server_refreshes + takes_update);
  for (int round = 0; round < 3; ++round) {
    network.advance(50s);
    const Sip& refresh = alice.take("UPDATE");
    EXPECT_EQ(refresh.header("Session-Expires"), "100;refresher=uac");
    alice.reply(refresh, 200, "Session-Expires: 100;refresher=uac\r\n");
  }
  EXPECT_EQ(times(alice, "UPDATE"), (Milliseconds{50000, 100000, 150000}));
}

TEST_F(SessionTimers, ServerRefreshesByReInviteForACallerThatKnowsNoTimers) {
  const auto call = connect(alice, bob, "bob", "Session-Expires: 100\r\n");
  EXPECT_EQ(call.caller_ok.header("Session-Expires"), "100;refresher=uas");
  EXPECT_EQ(call.caller_ok.header("Require"), "");
  for (int round = 0; round < 2; ++round) {
    network.advance(50s);
    const Sip& refresh = alice.take("INVITE");
    EXPECT_EQ(refresh.body().sdp.value().speech, call.caller_ok.body().sdp.value().speech);
    alice.reply(refresh, 200, {}, sdp_of(alice));
    EXPECT_EQ(alice.take_all(), Kinds{"ACK"});
  }
  EXPECT_EQ(bob.take_all(), Kinds{});
}

TEST_F(SessionTimers, ServerRefreshesWhenTheAnswerNamesNoRefresherAndEndsTheCallIfUnanswered) {
  connect(alice, bob, "bob", {}, "Session-Expires: 200\r\n" + takes_update);
  network.advance(132s);
  EXPECT_EQ(times(bob, "UPDATE").at(0), 100000);
  EXPECT_EQ(times(alice, "BYE"), Milliseconds{132000});
  expect_nothing_left();
}

TEST_F(SessionTimers, UpdateThatIsNotAllowedAfterAllGivesWayToReInvite) {
  connect(alice, bob, "bob", server_refreshes + takes_update);
  network.advance(50s);
  alice.reply(alice.take("UPDATE"), 405);
  EXPECT_EQ(alice.take_all(), Kinds{"INVITE"});
}

TEST_F(SessionTimers, RefreshThatFailsIsTriedOnceMore) {
  connect(alice, bob, "bob", server_refreshes + takes_update);
  for (const auto& [wait, status] : {std::pair(50s, 500), {10s, 200}, {50s, 503}, {10s, 503}}) {
    network.advance(wait);
    alice.reply(alice.take("UPDATE"), status);
  }
  network.advance(8s);
  EXPECT_EQ(times(alice, "UPDATE"), (Milliseconds{50000, 60000, 110000, 120000}));
  EXPECT_EQ(times(alice, "BYE"), Milliseconds{128000});
}

TEST_F(SessionTimers, IntervalThatIsTooShortGets422) {
  const std::string too_short = "Supported: timer\r\nSession-Expires: 89\r\n";
  const Sip& refusal = alice.ask(invite(alice, "bob", too_short));
  EXPECT_EQ(refusal.code(), "422");
  EXPECT_EQ(refusal.header("Min-SE"), "90");
  const auto call = connect(alice, bob, "bob", "Supported: timer\r\nSession-Expires: 90\r\n");
  EXPECT_EQ(alice.ask(alice.write_in_dialog(call.caller_ok, "UPDATE", too_short)).code(), "422");
  EXPECT_EQ(calls(), 1U);
}

TEST_F(SessionTimers, OurInviteIsSentAgainWithTheIntervalThatA422AsksFor) {
  alice.ask(invite(alice, "bob"));
  const Sip& first = bob.take("INVITE");
  bob.reply(first, 422, "Min-SE: 3600\r\n");
  const Sip& second = bob.take("INVITE");
  EXPECT_EQ(second.header("Session-Expires"), "3600");
  EXPECT_EQ(second.header("Min-SE"), "3600");
  EXPECT_EQ(second.header("Call-ID"), first.header("Call-ID"));
  EXPECT_EQ(second.message.cseq, first.message.cseq + 1);
  bob.reply(second, 200, {}, sdp_of(bob));
  EXPECT_EQ(alice.take_all(), Kinds{"200 INVITE"});
}

TEST_F(SessionTimers, A422ThatAsksForNothingNewFailsTheCall) {
  alice.ask(invite(alice, "bob"));
  bob.reply(bob.take("INVITE"), 422, "Min-SE: 1800\r\n");
  EXPECT_EQ(alice.take_all(), Kinds{"480 INVITE"});
  expect_nothing_left();
}

TEST_F(SessionTimers, IntervalIsShortenedNoFurtherThanMinSeAndNeverLengthened) {
  const auto call =
      connect(alice, bob, "bob", "Supported: timer\r\nSession-Expires: 7200\r\nMin-SE: 3000\r\n");
  EXPECT_EQ(call.caller_ok.header("Session-Expires"), "3000;refresher=uac");
  EXPECT_EQ(alice.ask(alice.write_in_dialog(call.caller_ok, "UPDATE", every_100s)).header("Session-Expires"),
            "100;refresher=uac");
}

}  // namespace
}  // namespace mcptt::test
