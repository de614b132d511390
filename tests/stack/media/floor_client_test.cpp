#include "stack/media/floor_client.hpp"

#include <gtest/gtest.h>

#include "tests/stack/media/floor_transcript.hpp"

namespace mcptt::media {
namespace {

struct EventInWords {
  static std::string lasting(std::optional<std::chrono::seconds> time) {
    return time ? " for " + std::to_string(time->count()) : "";
  }
  std::string operator()(const FloorGranted& event) const { return "granted" + lasting(event.duration); }
  std::string operator()(const FloorGrantedFromQueue& event) const {
    return "offered" + lasting(event.duration);
  }
  std::string operator()(const FloorTaken& event) const { return "taken by " + event.talker.str(); }
  std::string operator()(const FloorIdle& /*event*/) const { return "idle"; }
  std::string operator()(const FloorDenied& event) const {
    return "denied " + std::to_string(static_cast<int>(event.cause)) + " " + event.phrase;
  }
  std::string operator()(const FloorQueued& event) const {
    return "queued " + std::to_string(event.position);
  }
  std::string operator()(const FloorRevoked& event) const {
    return "revoked " + std::to_string(static_cast<int>(event.cause));
  }
  std::string operator()(const FloorRequestTimedOut& /*event*/) const { return "timed out"; }
};

// In the log, messages to the server have capitals and events for the user have none.
class FloorParticipant : public testing::Test {
 protected:
  using Type = FloorMessageType;
  using State = FloorClient::State;
  using Implicit = FloorClient::ImplicitRequest;

  void start(Implicit request = Implicit::none) {
    const auto send = [this](std::string_view packet) {
      last = read_floor_messages(packet).at(0);
      log.add(test::summary(last));
    };
    const auto notify = [this](const FloorEvent& event) { log.add(std::visit(EventInWords{}, event)); };
    client.emplace(clock, settings, FloorClient::Handlers{send, notify});
    client->start(request);
  }
  void start_talking() {
    start(Implicit::granted);
    log.take();
  }
  void start_queued() {
    start(Implicit::accepted);
    EXPECT_EQ(receive(first_in_queue), "queued 1");
  }

  std::string receive(const FloorMessage& message) {
    client->receive(write_floor_message(message));
    return log.take();
  }
  std::string wait(Duration duration) {
    clock.advance(duration);
    return log.take();
  }

  const FloorMessage granted{.type = Type::granted, .duration = 30, .audio_ssrc = 0xa2};
  const FloorMessage taken{.type = Type::taken, .granted_party = "sip:bob@x.org"};
  const FloorMessage idle{.type = Type::idle};
  const FloorMessage denied{.type = Type::deny, .rejection = Rejection{1, "busy"}};
  const FloorMessage preempted{.type = Type::revoke, .rejection = Rejection{4}};
  const FloorMessage first_in_queue{.type = Type::queue_position_info, .queue = QueueInfo{1}};

  Clock clock;
  FloorClient::Settings settings{.floor_ssrc = 0x11, .audio_ssrc = 0xa1};
  std::optional<FloorClient> client;
  test::Transcript log;
  FloorMessage last;
};

TEST_F(FloorParticipant, PressesTalksAndReleases) {
  start();
  EXPECT_TRUE(client->press(5));
  EXPECT_EQ(last, (FloorMessage{.type = Type::request, .ssrc = 0x11, .priority = 5, .indicator = 0x8000}));
  EXPECT_FALSE(client->may_send_speech());
  EXPECT_EQ(receive(granted), "Request, granted for 30");
  EXPECT_TRUE(client->may_send_speech());
  EXPECT_EQ(client->audio_ssrc(), 0xa2U);
  EXPECT_FALSE(client->admit_speech());
  EXPECT_EQ(wait(10s), "");
  EXPECT_TRUE(client->release());
  EXPECT_FALSE(client->may_send_speech());
  EXPECT_EQ(receive(idle), "Release, idle");
  EXPECT_EQ(clock.running_timers(), 0U);
}

TEST_F(FloorParticipant, CommandsOutOfPlaceDoNothing) {
  start();
  EXPECT_FALSE(client->release() || client->take_up_grant() || client->ask_queue_position());
  client->press();
  EXPECT_FALSE(client->press());
  EXPECT_EQ(log.take(), "Request");
}

TEST_F(FloorParticipant, IndicatorShowsEmergencyAndQueueing) {
  settings.queueing = true;
  start();
  client->set_emergency(true);
  client->press();
  EXPECT_EQ(last.indicator, 0x1400);
}

TEST_F(FloorParticipant, UnansweredRequestTimesOut) {
  start();
  client->press();
  EXPECT_EQ(wait(2999ms), "Request, Request, Request");
  EXPECT_EQ(wait(1ms), "timed out");
  EXPECT_EQ(receive(granted), "");
  EXPECT_EQ(client->state(), State::has_no_permission);
}

TEST_F(FloorParticipant, ImplicitRequestCountsAsTheFirstSend) {
  start(Implicit::accepted);
  EXPECT_EQ(receive(idle), "");
  EXPECT_EQ(wait(3s), "Request, Request, timed out");
}

TEST_F(FloorParticipant, GrantInTheAnswerIsReportedOnce) {
  start(Implicit::granted);
  EXPECT_EQ(log.take(), "granted");
  EXPECT_EQ(client->audio_ssrc(), 0xa1U);
  EXPECT_EQ(receive({.type = Type::granted, .wants_ack = true}), "Ack");
  EXPECT_EQ(
      last,
      (FloorMessage{
          .type = Type::ack, .ssrc = 0x11, .source = AckSource::participant, .acknowledged = Type::granted}));
  EXPECT_TRUE(client->may_send_speech());
}

TEST_F(FloorParticipant, ListenerHearsOfEachChangeOnce) {
  start();
  EXPECT_EQ(receive(idle), "idle");
  EXPECT_EQ(receive(idle), "");
  EXPECT_EQ(receive(taken), "taken by sip:bob@x.org");
  EXPECT_EQ(receive(taken), "");
  wait(3s);
  EXPECT_TRUE(client->admit_speech());
  EXPECT_EQ(wait(3999ms), "");
  EXPECT_EQ(wait(1ms), "idle");
  EXPECT_EQ(receive({.type = Type::taken}), "taken by ");
}

TEST_F(FloorParticipant, DenyOrTakenEndsAPlainRequest) {
  start(Implicit::accepted);
  EXPECT_EQ(receive(denied), "denied 1 busy");
  EXPECT_TRUE(client->press());
  EXPECT_EQ(receive(taken), "Request, taken by sip:bob@x.org");
  EXPECT_EQ(wait(3s), "");
}

TEST_F(FloorParticipant, RequestThatMayPreemptOutlivesTaken) {
  start();
  client->press(9);
  receive(taken);
  EXPECT_TRUE(client->admit_speech());
  EXPECT_EQ(receive(granted), "granted for 30");
}

TEST_F(FloorParticipant, UnansweredReleaseIsGivenUp) {
  start(Implicit::accepted);
  client->release();
  EXPECT_EQ(receive(granted), "Release");
  EXPECT_EQ(receive(preempted), "");
  EXPECT_EQ(wait(10s), "Release, Release");
  EXPECT_EQ(client->state(), State::has_no_permission);
}

TEST_F(FloorParticipant, SpeechAnswersARelease) {
  start_talking();
  client->release();
  EXPECT_TRUE(client->admit_speech());
  EXPECT_EQ(wait(3s), "Release");
}

TEST_F(FloorParticipant, MayPressAgainAtOnce) {
  start_talking();
  client->release();
  client->press();
  EXPECT_EQ(receive(idle), "Release, Request");
  EXPECT_EQ(receive(granted), "granted for 30");
}

TEST_F(FloorParticipant, RevokeStopsSpeechAndIsAnsweredEvenWithoutTheFloor) {
  start_talking();
  EXPECT_EQ(receive(preempted), "Release, revoked 4");
  EXPECT_FALSE(client->may_send_speech());
  EXPECT_EQ(receive(taken), "taken by sip:bob@x.org");
  EXPECT_EQ(receive({.type = Type::revoke, .rejection = Rejection{3}}), "Release");
}

TEST_F(FloorParticipant, IdleEndsAGrantUnlessTheGrantOvertookIt) {
  start_talking();
  EXPECT_EQ(receive(idle), "");
  EXPECT_TRUE(client->may_send_speech());
  wait(4s);
  EXPECT_EQ(receive(idle), "idle");
  EXPECT_FALSE(client->may_send_speech());
}

TEST_F(FloorParticipant, GrantFromTheQueueWaitsForTheUser) {
  start_queued();
  receive(taken);
  EXPECT_TRUE(client->admit_speech());
  EXPECT_EQ(wait(10s), "");
  EXPECT_EQ(receive(granted), "offered for 30");
  EXPECT_FALSE(client->may_send_speech());
  EXPECT_TRUE(client->take_up_grant());
  EXPECT_EQ(wait(10s), "granted for 30");
  EXPECT_TRUE(client->may_send_speech());
}

TEST_F(FloorParticipant, GrantThatIsNotTakenUpIsReleased) {
  start_queued();
  receive(granted);
  wait(1s);
  EXPECT_EQ(receive(granted), "");
  EXPECT_EQ(wait(1s), "Release");
}

TEST_F(FloorParticipant, AsksForItsPositionUntilAnsweredOrTired) {
  start_queued();
  client->ask_queue_position();
  EXPECT_EQ(receive(first_in_queue), "Ask position, queued 1");
  EXPECT_EQ(wait(5s), "");
  client->ask_queue_position();
  EXPECT_EQ(wait(3s), "Ask position, Ask position, Ask position, Release, timed out");
}

TEST_F(FloorParticipant, LeavesTheQueueOnDenyIdleOrRelease) {
  for (const auto& message : {denied, idle}) {
    start_queued();
    EXPECT_NE(receive(message), "");
    EXPECT_EQ(client->state(), State::has_no_permission);
  }
  start_queued();
  client->release();
  EXPECT_EQ(log.take(), "Release");
}

}  // namespace
}  // namespace mcptt::media
