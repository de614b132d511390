// TS 24.380 6.2.4, 6.3.4 and 14, and RFC 3264, through the whole server.
#include "stack/media/floor_message.hpp"
#include "tests/system/system.hpp"

namespace mcptt::test {
namespace {

using media::FloorDenied;
using media::FloorGranted;
using media::FloorRevoked;
using media::FloorTaken;

class Floor : public System {
 protected:
  User& alice = add_user("alice");
  User& bob = add_user("bob");
};

TEST_F(Floor, ImplicitRequestGivesTheCallerTheFloor) {
  alice.call(bob);
  EXPECT_TRUE(alice.may_speak());
  EXPECT_FALSE(bob.may_speak());
  EXPECT_EQ(bob.last<FloorTaken>().talker, alice.id());
}

TEST_F(Floor, WithoutARequestItStartsIdleAndEitherMayTakeIt) {
  alice.call(bob, {.request_floor = false});
  EXPECT_EQ(alice.count<media::FloorIdle>() + bob.count<media::FloorIdle>(), 2U);
  bob.press();
  EXPECT_EQ(bob.last<FloorGranted>().duration, 30s);
  const auto said = bob.talk(200ms);
  EXPECT_EQ(said.size(), 10U);
  EXPECT_EQ(alice.heard(), said);
}

TEST_F(Floor, RequestIsQueuedAndGrantedOnRelease) {
  alice.call(bob);
  bob.press();
  EXPECT_EQ(bob.last<media::FloorQueued>().position, 1);
  alice.release();
  EXPECT_EQ(bob.count<media::FloorGrantedFromQueue>(), 1U);
  bob.press();
  EXPECT_TRUE(bob.may_speak());
  EXPECT_EQ(alice.last<FloorTaken>().talker, bob.id());
}

TEST_F(Floor, RequestIsDeniedWithoutQueueing) {
  auto& carol = add_user("carol", [](auto& settings) { settings.queueing = false; });
  alice.call(carol);
  carol.press();
  EXPECT_EQ(carol.last<FloorDenied>().cause, media::DenyCause::floor_taken);
}

TEST_F(Floor, OnlyAPreemptivePriorityTakesItAway) {
  alice.call(bob);
  bob.press(9);
  EXPECT_TRUE(alice.may_speak());
  bob.release();
  bob.press(10);
  EXPECT_EQ(alice.last<FloorRevoked>().cause, media::RevokeCause::preempted);
  EXPECT_FALSE(alice.may_speak());
  EXPECT_EQ(alice.last<FloorTaken>().talker, bob.id());
}

TEST_F(Floor, ServiceConfigurationCapsThePriority) {
  server.configure_service("<num-levels-priority-hierarchy>4</num-levels-priority-hierarchy>");
  alice.call(bob);
  bob.press(50);
  EXPECT_TRUE(alice.may_speak());
}

TEST_F(Floor, TalkingTooLongIsRevoked) {
  server.configure_service("<transmit-time><time-limit>PT5S</time-limit></transmit-time>");
  alice.call(bob);
  EXPECT_EQ(alice.talk(1min).size(), 250U);
  EXPECT_EQ(alice.last<FloorRevoked>().cause, media::RevokeCause::talked_too_long);
}

TEST_F(Floor, HoldStopsSpeechAndTheHangTimeUntilResumed) {
  alice.call(bob, {.request_floor = false});
  alice.hold();
  EXPECT_TRUE(alice.last<client::HoldChanged>().by_us);
  EXPECT_TRUE(bob.last<client::HoldChanged>().by_peer);
  bob.press();
  EXPECT_EQ(bob.last<FloorDenied>().cause, media::DenyCause::receive_only);
  network.advance(5min);

  bob.hold();
  alice.resume();
  EXPECT_TRUE(alice.last<client::HoldChanged>().by_peer);
  bob.resume();
  EXPECT_FALSE(alice.last<client::HoldChanged>().by_peer);
  EXPECT_FALSE(bob.last<client::HoldChanged>().by_peer);
  bob.press();
  const auto said = bob.talk(100ms);
  EXPECT_EQ(said.size(), 5U);
  EXPECT_EQ(alice.heard(), said);
  network.advance(1min);
  EXPECT_THAT(server.last_call(), HasSubstr("ended_by=hang_time"));
}

TEST_F(Floor, CallsSurviveLossDuplicationAndReordering) {
  const auto by_udp = [](client::Settings& settings) { settings.server.protocol = Protocol::udp; };
  auto& carol = add_user("carol", by_udp);
  auto& dave = add_user("dave", by_udp);
  network.set_conditions({.delay = 10ms, .jitter = 30ms, .loss = 0.1, .duplication = 0.1});
  for (std::size_t call = 1; call <= 20; ++call) {
    carol.call(dave, {.request_floor = false});
    network.advance(16s);
    ASSERT_EQ(carol.count<client::Connected>(), call);
    ASSERT_EQ(dave.count<client::IncomingCall>(), call);
    (call % 2 == 0 ? carol : dave).hang_up();
    network.advance(16s);
    ASSERT_EQ(carol.calls() + dave.calls(), 0U);
  }
  expect_nothing_left();
}

// The caller is scripted, with media sockets that the test drives.
class Negotiation : public System {
 protected:
  struct Port {
    std::unique_ptr<UdpSocket> socket;
    std::vector<std::string> received;
  };

  Port& open_port(const Peer& peer, std::uint16_t number) {
    Port& port = ports_.emplace_back();
    const auto receive = [&port](const Address&, std::string_view bytes) {
      port.received.emplace_back(bytes);
    };
    port.socket = must(network.add_host().open_udp({peer.local().host, number}, receive, 0));
    return port;
  }

  const Sip& call_with(const std::string& sdp, const std::string& callee = "bob") {
    return alice.ask(alice.write(
        "INVITE", psi, {},
        multipart({sdp_part(sdp), info_part("<session-type>private</session-type>"), list_part({callee})})));
  }

  void send_speech(const Port& from, const Address& to) {
    const media::AmrWbFrame frame{.type = media::AmrWbFrameType::mode_6600};
    from.socket->send(
        to, media::write_rtp({.payload_type = 97, .ssrc = 1},
                             media::pack_amr_wb({&frame, 1}, media::AmrWbPacking::bandwidth_efficient)));
    network.settle();
  }

  std::string offer(std::string_view floor) const {
    return sdp_text(alice.local().host.to_string(), 40000, floor);
  }

  Peer& alice = add_scripted_user("alice");
  User& bob = add_user("bob");

 private:
  std::list<Port> ports_;
};

TEST_F(Negotiation, SpeechWithoutTheFloorGoesNowhereAndIsRevoked) {
  const auto& speech = open_port(alice, 40000);
  const auto& control = open_port(alice, 40002);
  const auto answer = call_with(offer("mc_queueing")).body().sdp.value();
  bob.press();
  send_speech(speech, answer.speech->rtp);
  EXPECT_EQ(server.dropped(server::DropReason::no_floor), 1U);
  EXPECT_EQ(bob.heard().size(), 0U);
  EXPECT_EQ(media::read_floor_messages(control.received.back()).at(0).type, media::FloorMessageType::revoke);
}

TEST_F(Negotiation, StrangerCannotSpeakIntoACall) {
  const auto& speech = open_port(alice, 40000);
  const auto& stranger = open_port(add_peer(), 40000);
  const auto answer = call_with(offer("mc_implicit_request")).body().sdp.value();
  send_speech(stranger, answer.speech->rtp);
  EXPECT_EQ(bob.heard().size(), 0U);
  send_speech(speech, answer.speech->rtp);
  EXPECT_EQ(bob.heard().size(), 1U);
}

TEST_F(Negotiation, CallerBehindANatIsHeardAndHears) {
  const auto& outside = open_port(alice, 61000);
  const auto answer = call_with(sdp_text("172.16.0.9", 40000, "none")).body().sdp.value();
  send_speech(outside, answer.speech->rtp);
  bob.talk(20ms);
  EXPECT_EQ(bob.heard().size(), 1U);
  EXPECT_EQ(outside.received.size(), 1U);
}

TEST_F(Negotiation, AnswerHoldsOnlyTheFloorParametersThatWereOffered) {
  server.configure_service("<num-levels-priority-hierarchy>8</num-levels-priority-hierarchy>");
  const auto plain = call_with(offer("mc_granted")).body().sdp->control.value();
  EXPECT_EQ(plain, bodies::ControlStream{plain.address});

  const auto full =
      call_with(offer("mc_queueing;mc_priority=50;mc_granted;mc_implicit_request;mc_floor_ssrc=9"))
          .body()
          .sdp->control.value();
  EXPECT_TRUE(full.queueing && full.granted && full.implicit_request && full.ssrc && full.floor_ssrc);
  EXPECT_EQ(full.priority, 7);
}

TEST_F(Negotiation, AnswerRefusesOtherStreamsInPlace) {
  const auto& response =
      call_with(replaced(offer("mc_queueing"), "m=audio", "m=video 5000 RTP/AVP 99\r\nm=audio"));
  EXPECT_THAT(response.text, HasSubstr("m=video 0 RTP/AVP 99\r\nm=audio 2"));
  EXPECT_THAT(response.text, HasSubstr("i=speech"));
}

TEST_F(Negotiation, KeyMaterialPassesUnchanged) {
  auto& carol = add_scripted_user("carol");
  call_with(
      replaced(replaced(offer("none"), "RTP/AVP", "RTP/SAVP"), "m=audio", "a=key-mgmt:mikey QUJD\r\nm=audio"),
      "carol");
  const auto& request = carol.take("INVITE");
  EXPECT_THAT(request.text, HasSubstr("a=key-mgmt:mikey QUJD\r\n"));
  EXPECT_THAT(request.text, HasSubstr("RTP/SAVP"));
  EXPECT_THAT(request.text, Not(HasSubstr("m=application")));
}

TEST_F(Negotiation, AnswerInAnotherPackingEndsTheCallOnBothLegs) {
  auto& carol = add_scripted_user("carol");
  call_with(offer("mc_queueing"), "carol");
  carol.reply(carol.take("INVITE"), 200, {},
              sdp_part(replaced(sdp_of(carol).content, "a=sendrecv", "a=fmtp:97 octet-align=1")));
  EXPECT_EQ(carol.take_all(), (Kinds{"ACK", "BYE"}));
  EXPECT_EQ(alice.take_all(), Kinds{"488 INVITE"});
  expect_nothing_left();
}

TEST_F(Negotiation, NewAddressIsTakenWithoutTroublingTheOtherParty) {
  const auto& moved = open_port(alice, 50000);
  const auto& success = call_with(offer("none"));
  alice.acknowledge(success);
  network.forget_packets();
  const auto& again = alice.ask(alice.write_in_dialog(
      success, "INVITE", {}, sdp_part(sdp_text(alice.local().host.to_string(), 50000, "none"))));
  EXPECT_EQ(again.body().sdp, success.body().sdp);
  EXPECT_EQ(ladder(bob), Kinds{});
  bob.talk(20ms);
  EXPECT_EQ(moved.received.size(), 1U);
}

TEST_F(Negotiation, RefusedChangeLeavesTheCallAsItWas) {
  auto& carol = add_scripted_user("carol");
  bob.call(id_of("carol"), {.floor_control = false});
  carol.reply(carol.take("INVITE"), 200, {}, sdp_of(carol));
  bob.hold();
  const auto& change = carol.take("INVITE");
  EXPECT_EQ(change.body().sdp->speech->direction, bodies::Direction::sendonly);
  carol.reply(change, 488);
  EXPECT_EQ(bob.last<client::ChangeRefused>().refusal.status, 488);
  EXPECT_EQ(bob.count<client::HoldChanged>(), 0U);
  EXPECT_TRUE(bob.may_speak());
}

}  // namespace
}  // namespace mcptt::test
