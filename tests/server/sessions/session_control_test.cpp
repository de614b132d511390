// TS 24.380 8.3 and 9.3
#include "tests/server/sessions/sessions.hpp"

namespace mcptt::test {
namespace {

class SessionControl : public Sessions {
 protected:
  SessionControl() {
    alice.open();
    bob.open();
  }

  // When packets of that kind reach Bob, from now on, in tenths of a second.
  std::vector<int> times_of(std::string_view kind, int tenths) {
    std::vector<int> times;
    for (int now = 0; now <= tenths; ++now) {
      if (now > 0) network.advance(100ms);
      times.insert(times.end(), bob.media.count(kind), now);
    }
    return times;
  }
};
IN_BOTH_DEPLOYMENTS(SessionControl);

TEST_P(SessionControl, ConnectAndDisconnectHaveTheirFields) {
  alice.call("bob");
  const auto to_callee = bob.accept_connect();
  const auto to_caller = alice.accept_connect();
  const auto identity = hex("01") + to_caller.call();
  EXPECT_TRUE(to_caller.call().starts_with("sip:"));
  EXPECT_EQ(to_callee.fields, (Fields{{0, hex("0102")}, {1, identity}, {5, uri_of("alice")}}));
  EXPECT_EQ(to_caller.fields,
            (Fields{{0, hex("0102")}, {1, identity}, {4, hex("0000")}, {8, uri_of("bob")}}));
  alice.leave(to_caller.call());
  const auto disconnect = bob.accept_disconnect();
  EXPECT_EQ(disconnect.fields, (Fields{{1, identity}}));
  EXPECT_TRUE(to_callee.wants_ack && to_caller.wants_ack && disconnect.wants_ack);
}

TEST_P(SessionControl, ConnectCountsTheLinesOfTheClientsSdpAndUsesTheSsrcThatItAskedFor) {
  const auto sdp = replaced(bob.media.sdp("mc_floor_ssrc=77"), "m=audio", "m=video 0 RTP/AVP 31\r\nm=audio");
  bob.in_session("BYE");
  bob.open(sdp);
  alice.call("bob");
  const auto connect = bob.accept_connect();
  EXPECT_EQ(connect.fields.at(0), hex("0203"));
  EXPECT_EQ(connect.ssrc, 77U);
  EXPECT_EQ(bob.media.take("Idle").ssrc, 77U);
}

TEST_P(SessionControl, DisconnectSaysThatTheCallFellSilent) {
  server.configure_service("<private-call><hang-time>PT5S</hang-time></private-call>");
  connect_sessions();
  network.advance(5s);
  EXPECT_EQ(alice.accept_disconnect().fields.at(7), two_octets(4));
  EXPECT_EQ(bob.accept_disconnect().fields.at(7), two_octets(4));
}

TEST_P(SessionControl, DisconnectSaysThatTheCallReachedItsTimeLimit) {
  server.configure_service(
      "<private-call><max-duration-with-floor-control>PT5S</max-duration-with-floor-control></private-call>");
  connect_sessions();
  network.advance(5s);
  EXPECT_EQ(alice.accept_disconnect().fields.at(7), two_octets(8));
}

TEST_P(SessionControl, ConnectIsSentThreeTimesAndThenTheCallIsReleased) {
  alice.call("bob");
  alice.accept_connect();
  EXPECT_EQ(times_of("Connect", 59), (std::vector{0, 20, 40}));
  EXPECT_EQ(calls(), 1U);
  network.advance(100ms);
  alice.accept_disconnect();
  EXPECT_EQ(calls(), 0U);
  bob.answer(bob.sip.take("INVITE"));
  bob.accept_disconnect();
  connect_sessions();
}

TEST_P(SessionControl, DisconnectIsSentThreeTimesAndThenTheSessionIsIdle) {
  alice.leave(connect_sessions());
  EXPECT_EQ(times_of("Disconnect", 100), (std::vector{0, 20, 40}));
  connect_sessions();
}

TEST_P(SessionControl, TimersAndCountersComeFromTheServiceConfiguration) {
  server.configure_service(
      "<fc-timers-counters><T55-connect>PT0.5S</T55-connect><T56-disconnect>PT0.3S</T56-disconnect>"
      "<C55-connect>4</C55-connect><C56-disconnect>2</C56-disconnect></fc-timers-counters>");
  alice.call("bob");
  alice.accept_connect();
  EXPECT_EQ(times_of("Connect", 19), (std::vector{0, 5, 10, 15}));
  EXPECT_EQ(times_of("Disconnect", 20), (std::vector{1, 4}));
}

TEST_P(SessionControl, AcknowledgementStopsTheRepeatsAndASecondChangesNothing) {
  alice.call("bob");
  alice.accept_connect();
  network.advance(2s);
  EXPECT_EQ(bob.media.count("Connect"), 2U);
  bob.media.acknowledge();
  bob.media.acknowledge(1);
  EXPECT_EQ(times_of("Connect", 70), std::vector<int>{});
  expect_heard(alice.media, bob.media);
}

TEST_P(SessionControl, BrokenOrForeignAcknowledgementIsNone) {
  alice.call("bob");
  alice.accept_connect();
  for (const auto* packet : {"82cc0002 11111111 4d435043", "82cc0003 11111111 4d435043 06010000",
                             "82cc0004 11111111 4d435043 06020000", "82cc0003 11111111 4d435054 06020000"})
    bob.media.control.send(bob.media.server.control, hex(packet));
  MediaSocket(network, address("198.51.100.9:40002"))
      .send(bob.media.server.control, hex("82cc0003 11111111 4d435043 06020001"));
  EXPECT_EQ(times_of("Connect", 20), (std::vector{0, 20}));
}

TEST_P(SessionControl, RefusingAcknowledgementEndsTheCallWithItsCause) {
  const std::map<unsigned, std::string> causes{
      {1, two_octets(0)}, {2, ""}, {3, two_octets(1)}, {4, two_octets(2)}, {5, two_octets(3)}, {99, ""}};
  for (const auto& [code, cause] : causes) {
    for (const auto& [refuser, other] : {std::pair(&bob, &alice), std::pair(&alice, &bob)}) {
      ASSERT_EQ(alice.call("bob").code(), "200");
      other->accept_connect();
      refuser->media.take("Connect");
      refuser->media.acknowledge(code);
      EXPECT_EQ(refuser->accept_disconnect().fields[7], cause) << code;
      other->accept_disconnect();
    }
  }
  expect_nothing_left();
}

}  // namespace
}  // namespace mcptt::test
