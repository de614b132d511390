#include <fmt/core.h>

#include "stack/bodies/sdp.hpp"

#include <gtest/gtest.h>

namespace mcptt::bodies {
namespace {

const std::string sdp_head =
    "v=0\no=ann 7 18446744073709551615 IN IP4 192.0.2.1\ns=-\nc=IN IP4 192.0.2.1\nt=0 0\n";
const std::string amr_wb = "m=audio 4000 RTP/AVP 96\na=rtpmap:96 AMR-WB/16000\n";

Address at(std::string_view text) { return Address::parse(text).value(); }
Sdp sdp_with(const std::string& lines) { return read_sdp(sdp_head + lines).value(); }

std::string m_lines(const std::string& text) {
  std::string lines;
  for (auto start = text.find("\nm="); start != std::string::npos; start = text.find("\nm=", start + 1)) {
    lines += text.substr(start + 1, text.find('\r', start) - start - 1) + "|";
  }
  return lines;
}

TEST(Sdp, WeWriteTheLinesThatSofiaDrops) {
  const Sdp sdp{
      .session_id = 1,
      .version = 2,
      .speech =
          SpeechStream{.rtp = at("192.0.2.1:4000"), .formats = {{97, "octet-align=1"}}, .bandwidth = 41},
      .control = ControlStream{.address = at("192.0.2.1:4002"), .queueing = true, .priority = 5}};
  EXPECT_EQ(write_sdp(sdp),
            "v=0\r\no=- 1 2 IN IP4 192.0.2.1\r\ns=-\r\nc=IN IP4 192.0.2.1\r\nt=0 0\r\n"
            "m=audio 4000 RTP/AVP 97\r\ni=speech\r\nb=AS:41\r\na=rtpmap:97 AMR-WB/16000/1\r\n"
            "a=fmtp:97 octet-align=1\r\na=sendrecv\r\n"
            "m=application 4002 udp MCPTT\r\na=fmtp:MCPTT mc_queueing;mc_priority=5\r\n");
}

TEST(Sdp, EveryMemberSurvivesARoundTrip) {
  Sdp sdp{.session_id = UINT64_MAX,
          .version = 3,
          .speech = SpeechStream{at("[2001:db8::1]:4000"),
                                 at("[2001:db8::2]:5001"),
                                 true,
                                 {{97, "octet-align=1; max-red=0"}, {98, ""}},
                                 Direction::recvonly,
                                 UINT32_MAX,
                                 20,
                                 240,
                                 49},
          .control = ControlStream{at("192.0.2.9:4002"), true, 255, true, true, 1, 2},
          .key_management = "mikey AQ+/=="};
  sdp.layout = layout_of(sdp);
  EXPECT_EQ(read_sdp(write_sdp(sdp)).value(), sdp);
}

TEST(Sdp, OnlyAmrWbFormatsAreKept) {
  const auto speech = sdp_with(
                          "m=audio 4000 RTP/AVP 0 96 97 98 99\nb=RS:0\nb=AS:38\nb=RR:5\n"
                          "a=fmtp:97 Octet-Align=1\na=rtpmap:96 AMR/8000\na=rtpmap:97 amr-wb/16000/1\n"
                          "a=rtpmap:98 AMR-WB/16000/2\na=rtpmap:99 AMR-WB/16000")
                          .speech.value();
  EXPECT_EQ(speech.formats, (std::vector<SpeechFormat>{{97, "Octet-Align=1"}, {99, ""}}));
  EXPECT_TRUE(speech.formats[0].octet_aligned());
  EXPECT_FALSE(speech.formats[1].octet_aligned());
  EXPECT_EQ(speech.bandwidth, 38);
}

TEST(Sdp, SectionsOverrideTheSession) {
  const auto sdp =
      sdp_with("a=sendonly\na=key-mgmt:mikey one\n" + amr_wb + " \nc=IN IP4 192.0.2.2\na=rtcp:5000\n" +
               "a=key-mgmt:mikey two\nm=application 4002 UDP mcptt\n" +
               "a=fmtp:mcptt mc_new=1; mc_priority=7:mc_granted\nc=IN IP6 ::1\n\n");
  EXPECT_EQ(sdp.speech.value().rtp, at("192.0.2.2:4000"));
  EXPECT_EQ(sdp.speech->rtcp, at("192.0.2.2:5000"));
  EXPECT_EQ(sdp.speech->direction, Direction::sendonly);
  EXPECT_EQ(sdp.key_management, "mikey two");
  EXPECT_EQ(sdp.control, (ControlStream{.address = at("[::1]:4002"), .priority = 7, .granted = true}));
  EXPECT_EQ(sdp_with("a=sendonly\n" + amr_wb + "a=inactive").speech.value().direction, Direction::inactive);
  EXPECT_EQ(sdp_with(amr_wb).speech.value().rtcp, at("192.0.2.1:4001"));
}

TEST(Sdp, NothingIsSentToTheUnspecifiedAddress) {
  EXPECT_EQ(sdp_with(amr_wb + "c=IN IP4 0.0.0.0").speech.value().direction, Direction::sendonly);
}

TEST(Sdp, AnUnusableStreamIsNoError) {
  for (const std::string& lines : std::initializer_list<std::string>{
           "", "m=audio 4000 RTP/AVP 0 8", "m=audio 0 RTP/AVP 96\na=rtpmap:96 AMR-WB/16000",
           "m=audio 4000 RTP/AVPF 96\na=rtpmap:96 AMR-WB/16000", amr_wb + "c=IN IP4 host.example.org",
           amr_wb + "c=IN IP4 224.2.1.1/127", "m=application 0 udp MCPTT", "m=application 9 udp MCVideo"}) {
    const auto sdp = sdp_with(lines);
    EXPECT_FALSE(sdp.speech || sdp.control) << lines;
  }
}

TEST(Sdp, MalformedTextIsRefusedWithItsLine) {
  for (const char* line :
       {"m", "x=1", "hello", "m=audio", "m=audio 4000/2 /AVP 96", "m=audio 70000 RTP/AVP 96",
        "m=audio 4000 RTP/AVP 128", "m=audio 4000 RTP/AVP", "m=image 9 udptl \t\"",
        "m=application 9 udp MCPTT ,", "c=IN IP9 x", "a=x:y\rz", "b=AS", "a="}) {
    const auto sdp = read_sdp(fmt::format("{}{}\n{}", sdp_head, line, amr_wb));
    ASSERT_FALSE(sdp) << line;
    EXPECT_EQ(sdp.error().line, 6) << line;
  }
  EXPECT_EQ(read_sdp("").error().describe(), "line 1: the first line is not v=0");
  EXPECT_FALSE(read_sdp("v=0\nc=IN IP4 192.0.2.1\n" + amr_wb));
  EXPECT_FALSE(read_sdp("v=0\no=- 1 1 IN IP4 192.0.2.1\n" + amr_wb));
  EXPECT_EQ(read_sdp(sdp_head + "a=x:" + std::string(20000, 'x')).error().message, "over 16384 octets");
  EXPECT_EQ(read_sdp(sdp_head + std::string(300, '\n')).error().message, "over 256 lines");
}

TEST(OfferAndAnswer, AnAnswerRepeatsEveryLineInOrder) {
  const auto offer =
      sdp_with("m=video 5000 RTP/AVP 31 34\nm=application 4002 udp MCPTT\nm=audio 6000 RTP/AVP 0\n" + amr_wb +
               amr_wb + "m=message 7 TCP/MSRP *");
  EXPECT_EQ(m_lines(write_sdp({.speech = offer.speech, .layout = offer.layout})),
            "m=video 0 RTP/AVP 31|m=application 0 udp MCPTT|m=audio 0 RTP/AVP 0|m=audio 4000 RTP/AVP 96|"
            "m=audio 0 RTP/AVP 96|m=message 0 TCP/MSRP *|");
}

TEST(OfferAndAnswer, ALaterOfferKeepsThePlaceOfADroppedStream) {
  const Sdp first{.speech = sdp_with(amr_wb).speech};
  const Sdp next{.control = ControlStream{at("192.0.2.1:4002")}, .layout = layout_of(first)};
  EXPECT_EQ(m_lines(write_sdp(next)), "m=audio 0 RTP/AVP 96|m=application 4002 udp MCPTT|");
}

TEST(OfferAndAnswer, FormatsMatchByPacking) {
  const SpeechStream answer{.formats = {{100, "octet-align=0"}, {101, "octet-align=1"}, {102, ""}}};
  EXPECT_EQ(matching_format(answer, {96, "max-red=0;octet-align=1"}), &answer.formats[1]);
  EXPECT_EQ(matching_format(answer, {101, ""}), answer.formats.data());
  EXPECT_EQ(matching_format(answer, {102, ""}), &answer.formats[2]);
  EXPECT_EQ(matching_format({.formats = {{96, ""}}}, {96, "octet-align=1"}), nullptr);
}

TEST(OfferAndAnswer, OnlyOneWayDirectionsChangeWhenReversed) {
  EXPECT_EQ(reversed(Direction::sendonly), Direction::recvonly);
  EXPECT_EQ(reversed(Direction::recvonly), Direction::sendonly);
  EXPECT_EQ(reversed(Direction::sendrecv), Direction::sendrecv);
  EXPECT_EQ(reversed(Direction::inactive), Direction::inactive);
}

}  // namespace
}  // namespace mcptt::bodies
