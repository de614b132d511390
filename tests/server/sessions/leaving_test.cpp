// TS 24.379 6.2.5.2 and 6.3.2.1.7
#include "tests/server/sessions/sessions.hpp"

namespace mcptt::test {
namespace {

class Leaving : public Sessions {
 protected:
  Leaving() {
    alice.open();
    bob.open();
  }
};
IN_BOTH_DEPLOYMENTS(Leaving);

TEST_P(Leaving, MethodMayStandInsideOrAfterTheBrackets) {
  for (const auto* form : {"<URI;method=BYE>", "<URI>;method=BYE", "URI;method=BYE", "<URI?method=BYE>"}) {
    const auto call = connect_sessions();
    const auto& ok = alice.sip.ask(alice.write_leave(replaced(form, "URI", call)));
    EXPECT_EQ(ok.code(), "200") << form;
    EXPECT_EQ(ok.header("Refer-Sub"), "false");
    EXPECT_EQ(bob.accept_disconnect().call(), call);
    EXPECT_EQ(alice.media.count("Disconnect"), 0U);
  }
  EXPECT_EQ(alice.sip.take_all(), Kinds{});
  EXPECT_EQ(bob.sip.take_all(), Kinds{});
  EXPECT_EQ(sessions(), 2U);
  expect_nothing_left();
}

TEST_P(Leaving, CalleeLeavesTooAndCallsBackAtOnce) {
  EXPECT_EQ(bob.leave(connect_sessions()).code(), "200");
  alice.accept_disconnect();
  EXPECT_EQ(bob.call("alice").code(), "200");
  EXPECT_EQ(alice.accept_connect().fields.at(5), uri_of("bob"));
  bob.accept_connect();
  expect_heard(bob.media, alice.media);
}

TEST_P(Leaving, OnlyTheOwnerLeavesAndOnlyTheCallThatItIsIn) {
  const auto earlier = connect_sessions();
  alice.leave(earlier);
  bob.accept_disconnect();
  const auto call = connect_sessions();
  Handset stranger(network, add_peer());
  stranger.use(alice.session());
  EXPECT_EQ(stranger.leave(call).code(), "403/141");
  auto& carol = add_handset("carol");
  carol.use(alice.session());
  EXPECT_EQ(carol.leave(call).code(), "403");
  EXPECT_EQ(alice.leave(earlier).code(), "481");
  expect_heard(alice.media, bob.media);
}

TEST_P(Leaving, ReferThatCrossesADisconnectIsAccepted) {
  const auto call = connect_sessions();
  alice.leave(call);
  EXPECT_EQ(bob.leave(call).code(), "200");
  bob.accept_disconnect();
  connect_sessions();
}

TEST_P(Leaving, BeforeConnectTheSessionsUriNamesTheCall) {
  alice.call("bob", "Answer-Mode=Manual&");
  bob.sip.reply(bob.sip.take("INVITE"), 180);
  EXPECT_EQ(alice.leave(alice.session_uri()).code(), "200");
  bob.sip.take("CANCEL");
  EXPECT_EQ(calls(), 0U);
}

TEST_P(Leaving, SpeechBetweenCallsGoesNowhere) {
  const auto call = connect_sessions();
  expect_heard(alice.media, bob.media);
  bob.leave(call);
  alice.media.speak();
  EXPECT_EQ(bob.media.rtp.take_all(), Datagrams{});
  EXPECT_EQ(server.node().media_counters().dropped(server::DropReason::no_call), 1U);
}

TEST_P(Leaving, NextCallBeginsWithAnIdleFloor) {
  const auto call = connect_sessions();
  expect_heard(alice.media, bob.media);
  alice.leave(call);
  bob.accept_disconnect();
  bob.media.take_all();
  connect_sessions();
  alice.media.speak();
  EXPECT_EQ(bob.media.rtp.take_all(), Datagrams{});
  EXPECT_EQ(bob.media.count("Taken"), 0U);
  expect_heard(bob.media, alice.media);
}

TEST_P(Leaving, LateSpeechIsNotHeardInTheNextCall) {
  auto& carol = add_handset("carol");
  carol.open();
  alice.leave(connect_sessions());
  const auto duplex = multipart({sdp_part(alice.media.sdp("mc_no_floor_ctrl")), info_part(private_call)});
  alice.refer(entry_for("carol", {}, duplex));
  EXPECT_EQ(carol.accept_connect().fields.at(0), hex("0100"));
  alice.media.speak();
  EXPECT_EQ(carol.media.rtp.take_all(), Datagrams{});
  EXPECT_EQ(alice.accept_connect().fields.at(0), hex("0100"));
  const auto packet = alice.media.speak();
  EXPECT_EQ(carol.media.rtp.take_all(), Datagrams{packet});
  EXPECT_EQ(bob.media.rtp.take_all(), Datagrams{});
  EXPECT_EQ(carol.media.take_all(), Kinds{});
}

}  // namespace
}  // namespace mcptt::test
