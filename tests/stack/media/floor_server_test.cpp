#include "stack/media/floor_server.hpp"

#include <gtest/gtest.h>

#include "tests/stack/media/floor_transcript.hpp"

namespace mcptt::media {
namespace {

constexpr Side alice = Side::caller;
constexpr Side bob = Side::callee;

class FloorServing : public testing::Test, public FloorServer::Owner {
 protected:
  using enum FloorMessageType;

  FloorServing() {
    settings.timers.idle_sends = 1;
    settings.preemptive_priority = 8;
  }

  void start(bool implicit_request) {
    floor.emplace(clock, *this, settings, parties, 0x22);
    floor->start(implicit_request);
  }
  void start_idle() {
    start(false);
    log.take();
  }
  void start_with_alice_talking() {
    start(true);
    log.take();
  }

  // Each gives what the server did in answer.
  std::string send(Side from, FloorMessageType type, std::optional<std::uint8_t> priority = {}) {
    floor->receive(from, {.type = type, .priority = priority});
    return log.take();
  }
  std::string wait(Duration duration) {
    clock.advance(duration);
    return log.take();
  }
  std::string talk(Side side, Duration duration) {
    for (; duration > 0s; duration -= 1s) {
      EXPECT_TRUE(floor->admit_speech(side));
      clock.advance(1s);
    }
    return log.take();
  }
  std::string set_direction(Side side, bool sends, bool receives) {
    parties[side].sends = sends;
    parties[side].receives = receives;
    floor->update(side, parties[side]);
    return log.take();
  }

  void send_floor_packet(Side to, std::string_view packet) override {
    last[to] = read_floor_messages(packet).at(0);
    log.add((to == alice ? "alice " : "bob ") + test::summary(last[to]));
  }
  void floor_granted() override { ++grants; }
  void floor_inactive() override { log.add("inactive"); }

  Clock clock;
  FloorSettings settings;
  PerSide<Party> parties{{.id = *McpttId::parse("sip:alice@x.org"), .priority = 10, .audio_ssrc = 0xa1},
                         {.id = *McpttId::parse("sip:bob@x.org"), .priority = 10, .audio_ssrc = 0xb1}};
  std::optional<FloorServer> floor;
  test::Transcript log;
  PerSide<FloorMessage> last;
  int grants = 0;
};

TEST_F(FloorServing, ImplicitRequestIsGranted) {
  parties.caller.floor_ssrc = 0x77;
  parties.callee.queueing = true;
  start(true);
  EXPECT_EQ(last[alice], (FloorMessage{.type = granted,
                                       .ssrc = 0x77,
                                       .priority = 0,
                                       .duration = 30,
                                       .indicator = 0x8000,
                                       .audio_ssrc = 0xa1}));
  EXPECT_EQ(last[bob], (FloorMessage{.type = taken,
                                     .ssrc = 0x22,
                                     .granted_party = "sip:alice@x.org",
                                     .may_request = true,
                                     .sequence = 1,
                                     .indicator = 0x8400,
                                     .audio_ssrc = 0xa1}));
  EXPECT_EQ(grants, 1);
}

TEST_F(FloorServing, ImplicitRequestOfAListenerIsDenied) {
  parties.caller.sends = false;
  start(true);
  EXPECT_EQ(log.take(), "alice Deny 5, alice Idle, bob Idle");
}

TEST_F(FloorServing, PrivateTalkerIsNotNamedAndSsrcsNeverCollide) {
  parties.callee = {.audio_ssrc = 0xa1};
  start_idle();
  send(bob, request);
  EXPECT_FALSE(last[alice].granted_party);
  EXPECT_NE(last[bob].audio_ssrc.value(), 0xa1U);
  EXPECT_EQ(last[alice].audio_ssrc, last[bob].audio_ssrc);
}

TEST_F(FloorServing, IdleIsRepeatedUpToItsCounterOrAGrant) {
  settings.timers.idle_sends = 3;
  start(false);
  EXPECT_EQ(wait(20s), "alice Idle, bob Idle, alice Idle, bob Idle, alice Idle, bob Idle");
  EXPECT_EQ(last[bob].sequence, 3);
  EXPECT_EQ(send(bob, request), "bob Granted, alice Taken");
  EXPECT_EQ(last[alice].sequence, 4);
  EXPECT_EQ(send(bob, release), "alice Idle, bob Idle");
  send(alice, request);
  EXPECT_EQ(wait(3s), "");
}

TEST_F(FloorServing, InactivityIsReportedAgainAndAgainButNotDuringTalk) {
  start_idle();
  EXPECT_EQ(wait(29s), "");
  EXPECT_EQ(wait(31s), "inactive, inactive");
  wait(29s);
  send(alice, request);
  EXPECT_EQ(talk(alice, 5s), "");
}

TEST_F(FloorServing, HoldStopsInactivityAndDeniesRequests) {
  start_idle();
  set_direction(bob, false, false);
  EXPECT_EQ(send(bob, request), "bob Deny 5");
  EXPECT_EQ(send(alice, request), "alice Deny 3");
  EXPECT_EQ(wait(100s), "");
  set_direction(bob, true, true);
  EXPECT_EQ(wait(29s), "");
  EXPECT_EQ(wait(1s), "inactive");
}

TEST_F(FloorServing, PartyThatStopsSendingLosesItsPlaceOrTheFloor) {
  parties.callee.queueing = true;
  start_with_alice_talking();
  send(bob, request);
  EXPECT_EQ(set_direction(bob, false, true), "bob Deny 5");
  EXPECT_EQ(set_direction(alice, false, true), "alice Idle, bob Idle");
}

TEST_F(FloorServing, ReleaseWithoutTheFloorIsToldTheState) {
  start_idle();
  EXPECT_EQ(send(bob, release), "bob Idle");
  send(alice, request);
  EXPECT_EQ(send(bob, release), "bob Taken");
}

TEST_F(FloorServing, InputWithoutARowIsDropped) {
  start_idle();
  for (const auto type : {granted, taken, deny, idle, revoke, queue_position_request, ack})
    EXPECT_EQ(send(bob, type), "");
  EXPECT_FALSE(floor->admit_speech(bob));
  EXPECT_EQ(log.take(), "");
}

TEST_F(FloorServing, AcknowledgementComesFirst) {
  start_with_alice_talking();
  floor->receive(alice, {.type = release, .wants_ack = true});
  EXPECT_EQ(log.take(), "alice Ack, alice Idle, bob Idle");
}

TEST_F(FloorServing, SilenceEndsTheGrantAndLaterSpeechIsRevoked) {
  start_with_alice_talking();
  EXPECT_EQ(talk(alice, 10s), "");
  EXPECT_EQ(wait(2999ms), "");
  EXPECT_EQ(wait(1ms), "alice Idle, bob Idle");
  EXPECT_FALSE(floor->admit_speech(alice));
  EXPECT_EQ(log.take(), "alice Revoke 3");
}

TEST_F(FloorServing, TalkLimitRunsFromTheFirstPacketAndLeavesAGrace) {
  start_with_alice_talking();
  wait(2s);
  talk(alice, 10s);
  EXPECT_EQ(send(alice, request), "alice Granted");
  EXPECT_EQ(last[alice].duration, 20);
  EXPECT_EQ(talk(alice, 19s), "");
  EXPECT_EQ(talk(alice, 1s), "alice Revoke 2");
  EXPECT_EQ(send(alice, request), "");
  EXPECT_EQ(talk(alice, 3s), "alice Revoke 2, alice Revoke 2, alice Idle, bob Idle");
  EXPECT_EQ(wait(10s), "");
  EXPECT_EQ(grants, 1);
}

TEST_F(FloorServing, SilenceAlsoEndsTheGrace) {
  settings.timers.grace = 60s;
  settings.timers.repeat_revoke = 60s;
  start_with_alice_talking();
  EXPECT_EQ(talk(alice, 31s), "alice Revoke 2");
  EXPECT_EQ(wait(3s), "alice Idle, bob Idle");
}

TEST_F(FloorServing, SpeechWithoutTheFloorIsRevokedUntilReleased) {
  start_with_alice_talking();
  EXPECT_FALSE(floor->admit_speech(bob));
  EXPECT_FALSE(floor->admit_speech(bob));
  EXPECT_EQ(talk(alice, 2s), "bob Revoke 3, bob Revoke 3, bob Revoke 3");
  EXPECT_EQ(send(bob, release), "bob Taken");
  EXPECT_FALSE(floor->admit_speech(bob));
  EXPECT_EQ(talk(alice, 5s), "");
}

TEST_F(FloorServing, SpeechMayTrailItsReleaseBriefly) {
  start_with_alice_talking();
  EXPECT_EQ(send(alice, release), "alice Idle, bob Idle");
  wait(199ms);
  EXPECT_TRUE(floor->admit_speech(alice));
  EXPECT_EQ(wait(1ms), "");
  EXPECT_FALSE(floor->admit_speech(alice));
  EXPECT_EQ(log.take(), "alice Revoke 3");
  send(alice, release);
  EXPECT_FALSE(floor->admit_speech(alice));
  EXPECT_EQ(wait(5s), "");
}

TEST_F(FloorServing, TrailingSpeechIsDroppedQuietlyOnceAnotherHasTheFloor) {
  start_with_alice_talking();
  send(alice, release);
  send(bob, request);
  EXPECT_FALSE(floor->admit_speech(alice));
  EXPECT_EQ(log.take(), "");
}

TEST_F(FloorServing, TakenFloorIsDeniedWithoutQueueing) {
  start_with_alice_talking();
  EXPECT_EQ(send(bob, request, 7), "bob Deny 1");
  EXPECT_EQ(send(alice, release), "alice Idle, bob Idle");
}

TEST_F(FloorServing, FullQueueDeniesAllButPreemption) {
  parties.callee.queueing = true;
  settings.timers.queue_depth = 0;
  start_with_alice_talking();
  EXPECT_EQ(send(bob, request), "bob Deny 7");
  EXPECT_EQ(send(bob, request, 9), "alice Revoke 4, bob Position 1");
}

TEST_F(FloorServing, QueuedRequestCanBeUpdatedAndWithdrawn) {
  parties.callee.queueing = true;
  start_with_alice_talking();
  EXPECT_EQ(send(bob, request, 2), "bob Position 1");
  send(bob, request, 5);
  send(bob, queue_position_request);
  EXPECT_EQ(last[bob].queue, (QueueInfo{1, 5}));
  EXPECT_EQ(send(alice, queue_position_request), "alice Position 254");
  EXPECT_EQ(send(bob, release), "bob Taken");
  EXPECT_EQ(send(bob, queue_position_request), "bob Position 254");
  EXPECT_EQ(send(alice, release), "alice Idle, bob Idle");
}

TEST_F(FloorServing, GrantFromTheQueueIsRepeatedAndThenLapses) {
  parties.callee.queueing = true;
  start_with_alice_talking();
  send(bob, request);
  EXPECT_EQ(send(alice, release), "bob Granted, alice Taken");
  EXPECT_EQ(wait(4s), "bob Granted, bob Granted, alice Idle, bob Idle");
}

TEST_F(FloorServing, SpeechStopsTheRepeatedGrant) {
  parties.callee.queueing = true;
  start_with_alice_talking();
  send(bob, request);
  send(alice, release);
  EXPECT_EQ(talk(bob, 5s), "");
}

TEST_F(FloorServing, PreemptionNeedsNoQueueing) {
  start_with_alice_talking();
  EXPECT_EQ(send(bob, request, 200), "alice Revoke 4");
  EXPECT_EQ(send(bob, request, 200), "");
  EXPECT_TRUE(floor->admit_speech(alice));
  EXPECT_EQ(send(alice, release), "bob Granted, alice Taken");
  EXPECT_EQ(last[bob].priority, 10);
  EXPECT_EQ(send(alice, request, 10), "alice Deny 1");
}

TEST_F(FloorServing, DeafHolderIsPreemptedAfterTheGrace) {
  start_with_alice_talking();
  send(bob, request, 8);
  EXPECT_EQ(wait(3s), "alice Revoke 4, alice Revoke 4, bob Granted, alice Taken");
}

TEST_F(FloorServing, PriorityThatWasNotNegotiatedCountsForNothing) {
  parties.callee.priority.reset();
  start_with_alice_talking();
  EXPECT_EQ(send(bob, request, 255), "bob Deny 1");
}

TEST_F(FloorServing, EmergencyOutranksEverything) {
  start_idle();
  send(alice, request, 10);
  floor->set_emergency(bob, true);
  EXPECT_EQ(send(bob, request), "alice Revoke 4");
  EXPECT_EQ(last[alice].indicator, 0x1000);
  send(alice, release);
  EXPECT_EQ(send(alice, request, 10), "alice Deny 1");
  floor->set_emergency(bob, false);
  EXPECT_EQ(send(alice, request, 10), "bob Revoke 4");
  EXPECT_EQ(last[bob].indicator, 0x8000);
}

TEST_F(FloorServing, EmergencyLiftsARequestThatIsAlreadyQueued) {
  parties.callee.queueing = true;
  start_with_alice_talking();
  send(bob, request);
  floor->set_emergency(bob, true);
  EXPECT_EQ(log.take(), "alice Revoke 4");
}

TEST_F(FloorServing, StateIsToldAgainOnRequest) {
  const auto repeated = [this] {
    for (const Side side : both_sides) floor->repeat_state(side);
    return log.take();
  };
  parties.callee.queueing = true;
  start_idle();
  EXPECT_EQ(repeated(), "alice Idle, bob Idle");
  send(alice, request);
  EXPECT_EQ(repeated(), "alice Granted, bob Taken");
  send(bob, request, 9);
  EXPECT_EQ(repeated(), "alice Revoke 4, bob Taken, bob Position 1");
}

TEST_F(FloorServing, TimersOfZeroCannotStallTheLoop) {
  settings.timers = {0s, 0s, 0s, 0s, 0s, 0s, 0s, 0, 0, 0};
  start_with_alice_talking();
  floor->admit_speech(bob);
  clock.advance(1s);
  floor.reset();
  EXPECT_EQ(clock.running_timers(), 0U);
}

}  // namespace
}  // namespace mcptt::media
