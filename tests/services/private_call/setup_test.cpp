// TS 23.379 10.7.2.2, with the real client at both ends.
#include "tests/system/system.hpp"

namespace mcptt::test {
namespace {

using client::CallEnded;
using client::Commencement;
using client::Connected;
using client::IncomingCall;

void manual_answer(client::Settings& settings) { settings.answer_mode = AnswerMode::manual; }

ProfileDocument profile_with(const char* name, const char* permission) {
  ProfileDocument profile{name};
  profile.permissions.insert(permission);
  return profile;
}

using PrivateCall = System;

TEST_F(PrivateCall, AutomaticCallConnectsAtOnceAndCarriesSpeech) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  network.forget_packets();

  alice.call(bob);
  EXPECT_EQ(alice.last<Connected>().peer, bob.id());
  EXPECT_EQ(bob.last<Connected>().peer, alice.id());
  const auto said = alice.talk(1s);
  EXPECT_EQ(said.size(), 50U);
  EXPECT_EQ(bob.heard(), said);
  alice.hang_up();

  EXPECT_EQ(bob.last<CallEnded>().by, CallEnded::By::remote);
  EXPECT_EQ(ladder(alice),
            (Kinds{"> INVITE", "< 100 INVITE", "< 200 INVITE", "> ACK", "> BYE", "< 200 BYE"}));
  EXPECT_EQ(ladder(bob), (Kinds{"< INVITE", "> 200 INVITE", "< ACK", "< BYE", "> 200 BYE"}));
  EXPECT_THAT(server.last_call(),
              HasSubstr("outcome=answered caller=sip:alice@mcptt.example.org callee=" + uri_of("bob") +
                        " status=200 setup_ms=0 duration_ms=1000 floor_control=true ended_by=caller"));
  EXPECT_EQ(server.log().with("event=call ").size() - server.log().with(" role=").size(), 1U);
  expect_nothing_left();
}

TEST_F(PrivateCall, ManualCallRingsUntilItIsAnswered) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  alice.call(bob, {.commencement = Commencement::manual});
  network.advance(10s);
  EXPECT_TRUE(bob.last<IncomingCall>().ringing);
  EXPECT_EQ(alice.last<client::Progress>().status, 180);
  EXPECT_EQ(alice.count<Connected>(), 0U);

  bob.answer();
  EXPECT_EQ(alice.count<Connected>(), 1U);
  bob.hang_up();
  EXPECT_EQ(alice.calls(), 0U);
  EXPECT_THAT(server.last_call(), HasSubstr("ended_by=callee"));
  expect_nothing_left();
}

TEST_F(PrivateCall, ClientSetToManualRingsForAnAutomaticCallUnlessItYields) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob", manual_answer);
  auto& carol = add_user("carol", [](auto& settings) {
    manual_answer(settings);
    settings.yield_to_automatic = true;
  });
  alice.call(bob);
  alice.call(carol);
  EXPECT_TRUE(bob.last<IncomingCall>().ringing);
  EXPECT_EQ(alice.last<Connected>().peer, carol.id());
}

TEST_F(PrivateCall, ForcedCallIsAnsweredByAClientSetToManual) {
  auto& alice = add_user(profile_with("alice", "allow-force-auto-answer"));
  auto& bob = add_user("bob", manual_answer);
  alice.call(bob, {.commencement = Commencement::forced});
  EXPECT_TRUE(bob.last<IncomingCall>().forced);
  EXPECT_EQ(alice.count<Connected>(), 1U);
}

TEST_F(PrivateCall, CallThatAsksForNoModeFollowsTheCalleesSetting) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  alice.call(bob, {.commencement = Commencement::callee_decides});
  EXPECT_FALSE(bob.last<IncomingCall>().ringing);
  alice.hang_up();

  bob.engine().set_answer_mode(AnswerMode::manual);
  network.settle();
  EXPECT_EQ(server.node_of("bob").bindings().of(bob.id()).at(0)->answer_mode, AnswerMode::manual);
  alice.call(bob, {.commencement = Commencement::callee_decides});
  EXPECT_TRUE(bob.last<IncomingCall>().ringing);
}

TEST_F(PrivateCall, WorksOverEveryTransportAndFamilyAndBetweenThem) {
  std::vector<User*> users;
  for (const auto protocol : {Protocol::udp, Protocol::tcp}) {
    for (const bool v6 : {false, true}) {
      const auto number = std::to_string(users.size() + 3);
      users.push_back(&add_user(ProfileDocument{"user" + number}, [&](client::Settings& settings) {
        if (v6) settings.local = address("[2001:db8::" + number + "]:0");
        settings.server = {server.address_of("user" + number, v6 ? Family::v6 : Family::v4), protocol};
      }));
    }
  }
  for (auto* caller : users) {
    for (auto* callee : users) {
      if (caller == callee) continue;
      callee->forget_events();
      caller->call(*callee);
      const auto said = caller->talk(100ms);
      EXPECT_EQ(said.size(), 5U) << caller->id().str() << " to " << callee->id().str();
      EXPECT_EQ(callee->heard(), said);
      callee->hang_up();
      EXPECT_EQ(caller->calls(), 0U);
    }
  }
  expect_nothing_left();
}

TEST_F(PrivateCall, CalleeFollowsTheCallersPacking) {
  auto& alice =
      add_user("alice", [](auto& settings) { settings.packing = media::AmrWbPacking::octet_aligned; });
  auto& bob = add_user("bob");
  alice.call(bob, {.floor_control = false});
  const auto said = bob.talk(20ms);
  EXPECT_EQ(alice.heard(), said);
  // The RTP header, then no mode request, and one table entry for 12.65 kbit/s.
  EXPECT_EQ(network.packets().back().bytes.substr(12, 2), "\xf0\x14");
}

TEST_F(PrivateCall, DeclinedCallGives480With110) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob", manual_answer);
  alice.call(bob);
  bob.decline();
  EXPECT_EQ(alice.refusal(), "480/110");
  EXPECT_THAT(server.last_call(), HasSubstr("outcome=declined"));
  expect_nothing_left();
}

TEST_F(PrivateCall, BusyClientGives486) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob", [](auto& settings) { settings.max_calls = 1; });
  auto& carol = add_user("carol");
  alice.call(bob);
  carol.call(bob);
  EXPECT_EQ(carol.refusal(), "486");
  EXPECT_THAT(server.last_call(), HasSubstr("outcome=busy"));
  EXPECT_EQ(alice.calls(), 1U);
}

TEST_F(PrivateCall, UserWhoMayHideTheReasonGivesABare480) {
  const auto profile = profile_with("bob", "allow-failure-restriction");
  auto& alice = add_user("alice");
  auto& carol = add_user("carol");
  auto& bob = add_user(profile, [&](client::Settings& settings) {
    manual_answer(settings);
    settings.max_calls = 1;
    settings.profile = must(policy::parse_profile(profile.xml()));
  });
  alice.call(bob);
  carol.call(bob);
  bob.decline();
  EXPECT_EQ(alice.refusal(), "480");
  EXPECT_EQ(carol.refusal(), "480");
}

TEST_F(PrivateCall, CallerCanGiveUpWhileItRings) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob", manual_answer);
  network.forget_packets();
  alice.call(bob);
  alice.hang_up();
  EXPECT_EQ(bob.calls(), 0U);
  EXPECT_EQ(ladder(bob),
            (Kinds{"< INVITE", "> 180 INVITE", "< CANCEL", "> 200 CANCEL", "> 487 INVITE", "< ACK"}));
  EXPECT_THAT(server.last_call(), HasSubstr("outcome=cancelled"));
  expect_nothing_left();
}

TEST_F(PrivateCall, RingingEndsAtTheLimit) {
  server.settings.calls.ring_limit = 20s;
  auto& alice = add_user("alice");
  auto& bob = add_user("bob", manual_answer);
  alice.call(bob);
  network.advance(19999ms);
  EXPECT_EQ(bob.calls(), 1U);
  network.advance(1ms);
  EXPECT_EQ(alice.refusal(), "480");
  EXPECT_EQ(bob.calls(), 0U);
  expect_nothing_left();
}

TEST_F(PrivateCall, MaximumDurationDependsOnFloorControl) {
  server.configure_service(R"(<private-call><hang-time>PT1H</hang-time>
      <max-duration-with-floor-control>PT2M</max-duration-with-floor-control>
      <max-duration-without-floor-control>PT5M</max-duration-without-floor-control></private-call>)");
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  for (const auto& [floor_control, limit] : {std::pair(true, 2min), std::pair(false, 5min)}) {
    alice.call(bob, {.floor_control = floor_control});
    network.advance(limit - 1ms);
    EXPECT_EQ(alice.calls() + bob.calls(), 2U);
    network.advance(1ms);
    EXPECT_EQ(alice.calls() + bob.calls(), 0U);
    EXPECT_EQ(alice.last<CallEnded>().release_reason, "private-call-expiry");
    EXPECT_EQ(bob.last<CallEnded>().release_reason, "private-call-expiry");
  }
  expect_nothing_left();
}

TEST_F(PrivateCall, SilentCallEndsAfterTheHangTime) {
  server.configure_service("<private-call><hang-time>PT10S</hang-time></private-call>");
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  alice.call(bob);
  alice.talk(12s);
  alice.release();
  network.advance(9999ms);
  EXPECT_EQ(alice.calls() + bob.calls(), 2U);
  network.advance(1ms);
  EXPECT_EQ(alice.calls() + bob.calls(), 0U);
  EXPECT_THAT(server.last_call(), HasSubstr("ended_by=hang_time"));
}

TEST_F(PrivateCall, CallWithoutFloorControlIsDuplexAndLastsThroughSessionRefreshes) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  alice.call(bob, {.floor_control = false});
  EXPECT_FALSE(bob.last<Connected>().floor_control);
  network.advance(2h);

  const auto from_alice = alice.talk(100ms);
  const auto from_bob = bob.talk(100ms);
  EXPECT_EQ(from_bob.size(), 5U);
  EXPECT_EQ(bob.heard(), from_alice);
  EXPECT_EQ(alice.heard(), from_bob);
  EXPECT_EQ(alice.count<client::Floor>() + bob.count<client::Floor>(), 0U);
  EXPECT_FALSE(alice.engine().request_floor(alice.newest_call()));
}

TEST_F(PrivateCall, LocationReachesTheCalleeOnlyIfTheCallersProfileAllows) {
  auto& alice = add_user(profile_with("alice", "allow-location-info-when-talking"));
  auto& bob = add_user("bob");
  auto& carol = add_user("carol");
  const client::CallOptions options{.location = bodies::Coordinates{45, 22.5}};
  alice.call(bob, options);
  EXPECT_NEAR(bob.last<IncomingCall>().location.value().latitude, 45, 1e-4);
  EXPECT_NEAR(bob.last<IncomingCall>().location.value().longitude, 22.5, 1e-4);
  carol.call(bob, options);
  EXPECT_EQ(bob.last<IncomingCall>().caller, carol.id());
  EXPECT_FALSE(bob.last<IncomingCall>().location);
}

TEST_F(PrivateCall, RequestedPriorityReachesTheCallee) {
  auto& bob = add_user("bob");
  add_user("alice").call(bob, {.priority = 7});
  EXPECT_EQ(bob.last<IncomingCall>().priority, 7U);
}

TEST_F(PrivateCall, ShutdownReleasesRingingAndConnectedCalls) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  auto& carol = add_user("carol");
  alice.call(bob);
  carol.call(bob, {.commencement = Commencement::manual});
  server.node_of("bob").shut_down();
  network.settle();
  EXPECT_EQ(alice.last<CallEnded>().release_reason, "administrator-action");
  EXPECT_EQ(carol.refusal(), "480");
  EXPECT_EQ(bob.calls(), 0U);
}

}  // namespace
}  // namespace mcptt::test
