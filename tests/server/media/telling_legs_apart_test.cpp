#include "tests/server/media/media_plane_fixture.hpp"

namespace mcptt::server {
namespace {

// Every leg is on the one port group.
class SharedPorts : public test::MediaPlaneFixture {
 protected:
  SharedPorts() { open(1); }

  test::MediaPeer carol{outside, "198.51.100.3:4000"};
  test::MediaPeer dave{outside, "198.51.100.4:4000"};
  test::MediaPeer bobs_neighbour{outside, "198.51.100.2:6000"};
};

TEST_F(SharedPorts, CallsStayApart) {
  const auto first = connect(alice, bob);
  const auto second = connect(carol, dave);
  say(alice, first.caller, "for bob");
  say(dave, second.callee, "for carol");
  EXPECT_EQ(bob.rtp.heard(), "for bob");
  EXPECT_EQ(carol.rtp.heard(), "for carol");
  EXPECT_EQ(alice.rtp.heard() + dave.rtp.heard(), "");
}

TEST_F(SharedPorts, StrangersAreNeitherHeardNorSpokenTo) {
  const auto call = connect(alice, bob);
  say(carol, call.callee, "boo");
  keep_alive(carol, call.callee);
  say(alice, call.caller, "secret");
  EXPECT_EQ(alice.rtp.heard() + carol.rtp.heard(), "");
  EXPECT_EQ(bob.rtp.heard(), "secret");
  EXPECT_EQ(dropped(DropReason::unknown_source), 4U);
}

TEST_F(SharedPorts, PortsBehindANatAreLearntAndTheFloorIsToldAgain) {
  floor.emplace();
  bob.hide_behind_nat();
  const auto call = connect(alice, bob);
  EXPECT_EQ(bob.control.heard(), "");
  keep_alive(bob, call.callee);
  keep_alive(bob, call.callee);
  say(alice, call.caller, "hello");
  keep_alive(alice, call.caller);
  EXPECT_EQ(bob.control.heard(), "Taken");
  EXPECT_EQ(bob.rtp.heard(), "hello");
  EXPECT_EQ(bob.rtcp.heard(), "RTCP");
}

TEST_F(SharedPorts, PortIsLearntOnceAndSurvivesAnUnchangedOffer) {
  bob.hide_behind_nat();
  auto call = connect(alice, bob);
  keep_alive(bob, call.callee);
  call.media.update(media::Side::callee, bob.sdp);
  say(bobs_neighbour, call.callee, "boo");
  say(alice, call.caller, "hello");
  EXPECT_EQ(bob.rtp.heard(), "hello");
  EXPECT_EQ(alice.rtp.heard(), "");
}

TEST_F(SharedPorts, MalformedPacketsTeachNothing) {
  const auto call = connect(alice, bob);
  send(bobs_neighbour.rtp, call.callee.rtp(), "not RTP at all");
  send(bobs_neighbour.control, call.callee.control(), media::write_rtp({}, "wrong port"));
  say(alice, call.caller, "hello");
  EXPECT_EQ(bob.rtp.heard(), "hello");
  EXPECT_EQ(dropped(DropReason::malformed), 2U);
}

TEST_F(SharedPorts, DeclaredAddressWinsOverALearntOne) {
  const auto call = connect(alice, bob);
  keep_alive(bobs_neighbour, call.callee);
  say(alice, call.caller, "one");
  keep_alive(bob, call.callee);
  keep_alive(bobs_neighbour, call.callee);
  say(alice, call.caller, "two");
  EXPECT_EQ(bobs_neighbour.rtp.heard(), "one");
  EXPECT_EQ(bob.rtp.heard(), "two");
}

TEST_F(SharedPorts, NewLegTakesItsAddressBackFromALegThatLearntIt) {
  const auto first = connect(alice, bob);
  keep_alive(bobs_neighbour, first.callee);
  const auto second = connect(carol, bobs_neighbour);
  say(bobs_neighbour, second.callee, "for carol");
  say(alice, first.caller, "for bob");
  EXPECT_EQ(carol.rtp.heard(), "for carol");
  EXPECT_EQ(bob.rtp.heard(), "for bob");
}

TEST_F(SharedPorts, TwoLegsBehindOneNatLearnNothing) {
  bob.hide_behind_nat();
  bobs_neighbour.hide_behind_nat();
  const auto first = connect(alice, bob);
  const auto second = connect(carol, bobs_neighbour);
  say(bob, first.callee, "whose?");
  EXPECT_EQ(alice.rtp.heard() + carol.rtp.heard(), "");
  EXPECT_EQ(dropped(DropReason::ambiguous_source), 1U);
}

TEST_F(SharedPorts, LegsMayDeclareTheSameAddress) {
  floor.emplace();
  std::optional first = connect(alice, bob);
  const auto second = connect(alice, dave);
  EXPECT_EQ(alice.control.heard(), "Granted, Granted");
  say(alice, second.caller, "whose?");
  first.reset();
  say(alice, second.caller, "for dave");
  EXPECT_EQ(bob.rtp.heard(), "");
  EXPECT_EQ(dave.rtp.heard(), "for dave");
}

TEST_F(SharedPorts, NamingAnotherUsersAddressNeitherReachesNorMutesThem) {
  bob.sdp.party.id = McpttId::parse("sip:bob@x").value();
  const auto first = connect(alice, bob);
  dave.sdp.rtp = bob.sdp.rtp;
  const auto second = connect(carol, dave);
  say(carol, second.caller, "intrusion");
  say(bob, first.callee, "undisturbed");
  EXPECT_EQ(bob.rtp.heard(), "");
  EXPECT_EQ(alice.rtp.heard(), "undisturbed");
}

TEST_F(SharedPorts, LatePacketsOfAnEndedCallTeachNothing) {
  bob.hide_behind_nat();
  bobs_neighbour.hide_behind_nat();
  {
    const auto ended = connect(alice, bob);
    keep_alive(bob, ended.callee);
  }
  const auto call = connect(carol, bobs_neighbour);
  network.advance(4s);
  say(bob, call.callee, "late");
  EXPECT_EQ(carol.rtp.heard(), "");
  network.advance(1s);
  say(bob, call.callee, "forgotten");
  EXPECT_EQ(carol.rtp.heard(), "forgotten");
}

using OwnSockets = test::MediaPlaneFixture;

TEST_F(OwnSockets, TeachNothing) {
  open(4);
  bob.sdp.signalling_host = ports.addresses[0];
  const auto call = connect(alice, bob);
  test::MediaPeer carol(outside, "198.51.100.3:4000");
  test::MediaPeer dave(outside, "198.51.100.4:4000");
  dave.sdp.rtp = call.callee.rtp();
  const auto misdirected = connect(carol, dave);
  say(carol, misdirected.caller, "boo");
  EXPECT_EQ(alice.rtp.heard(), "");
  EXPECT_EQ(dropped(DropReason::unknown_source), 1U);
}

TEST_F(OwnSockets, LegsThatNameThemLearnNothing) {
  open(2);
  alice.sdp.signalling_host = alice.sdp.rtp.host;
  alice.sdp.rtp = test::address_of("192.0.2.1:20004");
  const auto call = connect(alice, bob);
  say(alice, call.caller, "round and round");
  EXPECT_EQ(plane->counters().relayed, 0U);
}

}  // namespace
}  // namespace mcptt::server
