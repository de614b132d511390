#include "stack/bodies/standing_offers.hpp"

#include <gtest/gtest.h>

namespace mcptt::bodies {
namespace {

const std::string standing_speech =
    "m=audio 4000 RTP/AVP 96 97\na=rtpmap:96 AMR-WB/16000\na=rtpmap:97 AMR-WB/16000\n";
const std::string standing_control = "m=application 4002 udp MCPTT\n";
const std::string host_candidate = "a=candidate:1 1 UDP 2130706431 192.0.2.1 4000 typ host\n";

Sdp described(const std::string& lines, const std::string& host = "192.0.2.1") {
  return read_sdp("v=0\no=- 1 1 IN IP4 192.0.2.1\ns=-\nc=IN IP4 " + host + "\nt=0 0\n" + lines).value();
}

TEST(IceInSdp, NeedsCandidatesAndCredentialsAndTheMediaLevelWins) {
  const std::string credentials = "a=ice-ufrag:top\na=ice-pwd:secret\n";
  EXPECT_EQ(described(credentials + standing_speech + host_candidate).ice, (Ice{"top", "secret"}));
  EXPECT_EQ(
      described("a=ice-lite\n" + credentials + standing_speech + "a=ice-ufrag:own\n" + host_candidate).ice,
      (Ice{"own", "secret", true}));
  EXPECT_FALSE(described(credentials + standing_speech).ice);
  EXPECT_FALSE(described("a=ice-ufrag:top\n" + standing_speech + host_candidate).ice);
}

TEST(IceInSdp, EachPortIsWrittenAsAHostCandidate) {
  Sdp sdp = described(standing_speech + standing_control);
  sdp.ice = Ice{"frag", "secret", true};
  const auto text = write_sdp(sdp);
  for (const auto* lines : {"t=0 0\r\na=ice-lite\r\na=ice-ufrag:frag\r\na=ice-pwd:secret\r\nm=audio",
                            "a=candidate:1 1 UDP 2130706431 192.0.2.1 4000 typ host\r\n"
                            "a=candidate:1 2 UDP 2130706430 192.0.2.1 4001 typ host\r\n"
                            "m=application 4002 udp MCPTT\r\n"
                            "a=candidate:1 1 UDP 2130706431 192.0.2.1 4002 typ host\r\n"})
    EXPECT_NE(text.find(lines), std::string::npos) << text;
  EXPECT_EQ(read_sdp(text).value(), sdp);
}

TEST(NoFloorControlInSdp, KeepsTheStreamForTheSessionAndHidesItFromTheCall) {
  const Sdp sdp = described(standing_speech + standing_control + "a=fmtp:MCPTT mc_no_floor_ctrl\n");
  EXPECT_TRUE(sdp.control.value().no_floor_control);
  EXPECT_TRUE(write_sdp(sdp).ends_with("a=fmtp:MCPTT mc_no_floor_ctrl\r\n"));
  EXPECT_FALSE(as_a_call_sees(sdp).control);
  EXPECT_TRUE(as_a_call_sees(described(standing_speech + standing_control)).control);
}

class StandingSession : public testing::Test {
 protected:
  StandingSession() {
    offers.settle(
        described("a=key-mgmt:mikey AQ==\nm=video 9 RTP/AVP 31\n" + standing_speech + standing_control));
  }

  StandingOffers offers{42};
  const Sdp idle =
      described(standing_speech + standing_control + "a=fmtp:MCPTT mc_floor_ssrc=7\n", "192.0.2.9");
};

TEST_F(StandingSession, KeepsOneFormatAndNoKey) {
  EXPECT_EQ(offers.peer().speech->formats, (std::vector<SpeechFormat>{{96, ""}}));
  EXPECT_EQ(offers.peer().key_management, "");
  EXPECT_EQ(line_number(offers.peer(), MediaLine::Use::speech), 2);
  EXPECT_EQ(line_number(offers.peer(), MediaLine::Use::control), 3);
  EXPECT_EQ(line_number(described(standing_speech), MediaLine::Use::control), 0);
}

TEST_F(StandingSession, VersionRisesOnlyWithAChangeWhateverOriginACallBrings) {
  const Sdp first = offers.next(idle, idle);
  EXPECT_EQ(first.session_id, 42U);
  Sdp of_a_call = idle;
  of_a_call.session_id = of_a_call.version = 99;
  EXPECT_EQ(offers.next(of_a_call, idle), first);
  of_a_call.speech->direction = Direction::sendonly;
  EXPECT_EQ(offers.next(of_a_call, idle).version, first.version + 1);
  EXPECT_EQ(offers.next(idle, idle).version, first.version + 2);
}

TEST_F(StandingSession, CallWithoutFloorControlKeepsTheSessionsLines) {
  const Sdp sent = offers.next(described(standing_speech, "192.0.2.9"), idle);
  EXPECT_EQ(sent.control,
            (ControlStream{.address = idle.control->address, .floor_ssrc = 7, .no_floor_control = true}));
  EXPECT_EQ(sent.layout, offers.peer().layout);
}

TEST_F(StandingSession, OnlyAddressesOutlastACall) {
  offers.move_to(described(standing_speech + "a=sendonly\n" + standing_control + "a=fmtp:MCPTT mc_queueing\n",
                           "192.0.2.2"));
  offers.move_to(described(standing_speech + standing_control, "0.0.0.0"));
  const Sdp& peer = offers.peer();
  EXPECT_EQ(peer.speech->rtp.to_string(), "192.0.2.2:4000");
  EXPECT_EQ(peer.speech->direction, Direction::sendrecv);
  EXPECT_EQ(peer.control, ControlStream{.address = Address::parse("192.0.2.2:4002").value()});
}

}  // namespace
}  // namespace mcptt::bodies
