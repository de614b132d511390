#include "tests/server/media/media_plane_fixture.hpp"

namespace mcptt::server {
namespace {

using media::FloorMessageType;
using media::Side;
using test::address_of;
using test::MediaPeer;

using MediaPortsAtStart = test::MediaPlaneFixture;
using Relaying = test::MediaPlaneFixture;
using MediaWorkers = test::MediaPlaneFixture;

TEST_F(MediaPortsAtStart, PortsInUseAreSkipped) {
  ports.first_port = 19999;
  const test::PeerSocket squatter(outside, address_of("192.0.2.1:20001"));
  const auto sockets = network.open_udp_sockets();
  open(2);
  const auto call = connect(alice, bob);
  EXPECT_EQ(call.caller.rtp().port, 20002);
  EXPECT_EQ(call.caller.control().port, 20004);
  EXPECT_EQ(call.callee.rtcp().port, 20007);
  EXPECT_EQ(network.open_udp_sockets(), sockets + 6);
}

TEST_F(MediaPortsAtStart, NoUsablePortOrAddressIsAnError) {
  const auto error = [this](const MediaPorts& wanted) {
    const auto opened = MediaPlane::open(signalling, {}, wanted);
    return opened ? "" : opened.error().message;
  };
  EXPECT_EQ(
      error({ports.addresses, 65533, 65535, 4}),
      "cannot open media ports 65533-65535 on 192.0.2.1: a group needs an even port and the two after it");
  EXPECT_TRUE(error({{alice.sdp.rtp.host}, 4000, 4002, 4}).starts_with("cannot open media ports 4000-4002"));
  EXPECT_EQ(error({{Host{}}, 20000, 20099, 4}), "media address 0.0.0.0 cannot be named in SDP");
  EXPECT_EQ(error({}), "there is no media address");
}

TEST_F(MediaPortsAtStart, FreeGroupsComeFirstAndThenTheyAreShared) {
  open(3);
  auto call = plane->new_call();
  std::vector<PortGroup> held;
  const auto reserve = [&] { return held.emplace_back(call.reserve(Family::v4).value()).rtp().port; };
  EXPECT_EQ(reserve(), 20000);
  held.clear();
  for (const int port : {20004, 20008, 20000, 20000, 20004}) EXPECT_EQ(reserve(), port);
  held.erase(held.begin() + 1);
  EXPECT_EQ(reserve(), 20008);
  EXPECT_EQ(plane->counters().legs, 5U);
  EXPECT_FALSE(call.reserve(Family::v6));
}

TEST_F(Relaying, WithoutFloorControlBothTalkAtOnceAndPacketsAreUnchanged) {
  open(2);
  const auto call = connect(alice, bob);
  const auto packet = media::write_rtp({true, 97, 1, 2, 3}, "hello");
  send(alice.rtp, call.caller.rtp(), packet);
  EXPECT_EQ(network.packets().back().from, call.callee.rtp());
  say(bob, call.callee, "hi");
  send(bob.rtcp, call.callee.rtcp(), report);
  signal(bob, call.callee, FloorMessageType::request);
  EXPECT_EQ(bob.rtp.last(), packet);
  EXPECT_EQ(alice.rtp.heard(), "hi");
  EXPECT_EQ(alice.rtcp.last(), report);
  EXPECT_EQ(alice.control.heard() + bob.control.heard(), "");
  EXPECT_EQ(plane->counters().relayed, 3U);
}

TEST_F(Relaying, OnlyTheHolderIsHeard) {
  floor.emplace();
  open(2);
  const auto call = connect(alice, bob);
  say(alice, call.caller, "one");
  signal(alice, call.caller, FloorMessageType::release);
  signal(bob, call.callee, FloorMessageType::request);
  network.advance(300ms);
  say(bob, call.callee, "two");
  say(alice, call.caller, "three");
  EXPECT_EQ(bob.rtp.heard(), "one");
  EXPECT_EQ(alice.rtp.heard(), "two");
  EXPECT_EQ(alice.control.heard(), "Granted, Idle, Taken, Revoke 3");
  EXPECT_EQ(bob.control.heard(), "Taken, Idle, Granted");
  EXPECT_EQ(dropped(DropReason::no_floor), 1U);
  EXPECT_EQ(plane->counters().floor_grants, 2U);
}

TEST_F(Relaying, KeepAlivesAreNeitherSpeechNorRelayed) {
  floor.emplace();
  open(2);
  const auto call = connect(alice, bob);
  keep_alive(alice, call.caller);
  keep_alive(bob, call.callee);
  EXPECT_EQ(alice.rtp.heard() + bob.rtp.heard(), "");
  EXPECT_EQ(alice.control.heard(), "Granted");
  EXPECT_EQ(bob.control.heard(), "Taken");
}

TEST_F(Relaying, CrossesAddressFamilies) {
  ports.addresses.push_back(Host::parse("2001:db8::1").value());
  open(1);
  MediaPeer carol(outside, "[2001:db8::3]:4000");
  const auto call = connect(alice, carol);
  say(alice, call.caller, "hello");
  EXPECT_EQ(carol.rtp.heard(), "hello");
}

TEST_F(Relaying, FollowsTheNegotiatedDirection) {
  open(2);
  auto call = connect(alice, bob);
  alice.sdp.party.receives = false;
  call.media.update(Side::caller, alice.sdp);
  say(alice, call.caller, "music");
  say(bob, call.callee, "anyone?");
  alice.sdp.party = {.sends = false};
  call.media.update(Side::caller, alice.sdp);
  say(alice, call.caller, "muted");
  say(bob, call.callee, "ah");
  EXPECT_EQ(bob.rtp.heard(), "music");
  EXPECT_EQ(alice.rtp.heard(), "ah");
  EXPECT_EQ(dropped(DropReason::direction), 2U);
}

TEST_F(Relaying, FollowsAPartyToItsNewAddress) {
  floor.emplace();
  open(2);
  auto call = connect(alice, bob);
  keep_alive(bob, call.callee);
  MediaPeer moved(outside, "198.51.100.2:5000");
  call.media.update(Side::callee, moved.sdp);
  keep_alive(bob, call.callee);
  say(alice, call.caller, "hello");
  EXPECT_EQ(moved.rtp.heard(), "hello");
  EXPECT_EQ(moved.control.heard(), "Taken");
  EXPECT_EQ(bob.rtp.heard(), "");
}

TEST_F(Relaying, NothingIsSentToAnUnspecifiedAddressOrPortZero) {
  floor.emplace();
  open(2);
  bob.sdp.rtp.host = Host{};
  bob.sdp.rtcp.port = 0;
  bob.sdp.control.reset();
  const auto call = connect(alice, bob);
  say(alice, call.caller, "hello");
  keep_alive(alice, call.caller);
  for (const auto& packet : network.packets()) {
    EXPECT_TRUE(packet.from.host == alice.sdp.rtp.host || packet.to == alice.control.address());
  }
  EXPECT_EQ(dropped(DropReason::no_destination), 2U);
}

TEST_F(Relaying, EmergencyMayBeSetBeforeOrAfterTheStart) {
  open(1);
  auto call = plane->new_call();
  const auto group = call.reserve(Family::v4).value();
  call.set_emergency(Side::caller, true);
  call.start(group, group, {{alice.sdp, bob.sdp}, media::FloorSettings{}, true}, {});
  network.settle();
  EXPECT_EQ(media::read_floor_messages(bob.control.last()).at(0).indicator, 0x1000);
  call.set_emergency(Side::caller, false);
  signal(alice, group, FloorMessageType::release);
  EXPECT_EQ(media::read_floor_messages(bob.control.last()).at(0).indicator, 0x8000);
}

TEST_F(MediaWorkers, InactivityMayEndTheCallAndNothingIsLeft) {
  floor.emplace();
  const auto sockets = network.open_udp_sockets();
  for (const auto& workers : {std::vector<Loop*>{}, std::vector{&network.add_host()}}) {
    open(2, workers);
    std::optional<Call> call;
    inactive = [&call] { call.reset(); };
    call = connect(alice, bob);
    say(alice, call->caller, "hello");
    network.advance(33s);
    EXPECT_EQ(bob.rtp.heard(), "hello");
    EXPECT_EQ(plane->counters().calls, 1U);
    network.advance(1s);
    EXPECT_EQ(plane->counters().calls + plane->counters().legs, 0U);
    EXPECT_EQ(network.clock().running_timers(), 0U);
    plane.reset();
    EXPECT_EQ(network.open_udp_sockets(), sockets);
  }
}

TEST_F(MediaWorkers, InactivityOnItsWayIsNotReportedToACallThatHasEnded) {
  floor.emplace();
  open(2, {&network.add_host()});
  inactive = [] { ADD_FAILURE(); };
  std::optional call = connect(alice, bob);
  network.advance(33s);
  network.clock().advance(1s);  // fires T4, and delivers nothing
  call.reset();
  network.settle();
  EXPECT_EQ(plane->counters().calls, 0U);
}

TEST_F(MediaWorkers, EachCallStaysOnOneWorkersPorts) {
  open(2, {&network.add_host(), &network.add_host(), &network.add_host()});
  for (const int port : {20000, 20004, 20000}) {
    const auto call = connect(alice, bob);
    EXPECT_EQ(call.caller.rtp().port, port);
    EXPECT_EQ(call.callee.rtp().port, port);
    say(alice, call.caller, "hello");
  }
  EXPECT_EQ(plane->counters().relayed, 3U);
}

TEST_F(MediaWorkers, AssigningToAHandleEndsItsCallAndWorkMayOutliveThePlane) {
  open(2, {&network.add_host()});
  std::optional call = connect(alice, bob);
  call = connect(bob, alice);
  network.settle();
  EXPECT_EQ(plane->counters().calls, 1U);
  call.reset();
  plane.reset();
  network.settle();
}

}  // namespace
}  // namespace mcptt::server
