#include <gtest/gtest.h>

#include <random>

#include "stack/media/amr_wb.hpp"
#include "stack/media/floor_message.hpp"
#include "stack/media/rtcp.hpp"
#include "stack/media/rtcp_app.hpp"
#include "stack/media/rtp.hpp"
#include "tests/stack/media/octets.hpp"

namespace mcptt::media {
namespace {

using test::hex;
using Type = FloorMessageType;

TEST(Rtp, HeaderIsWrittenAndRead) {
  const RtpHeader header{
      .marker = true, .payload_type = 96, .sequence = 0xfffe, .timestamp = 320, .ssrc = 0xa1a2a3a4};
  const std::string packet = write_rtp(header, "hi");
  EXPECT_EQ(packet, hex("80e0fffe 00000140 a1a2a3a4 6869"));
  EXPECT_EQ(read_rtp(packet).value().header, header);
  EXPECT_EQ(read_rtp(packet).value().payload, "hi");
}

TEST(Rtp, PayloadExcludesSourcesExtensionAndPadding) {
  const auto packet = hex("b2600001 00000000 00000001 00000002 00000003 bede0001 10ff0000 6869 0002");
  EXPECT_EQ(read_rtp(packet).value().payload, "hi");
}

TEST(Rtp, BrokenPacketsAreRefused) {
  for (const char* packet :
       {"", "80600001 00000000 000000", "40600001 00000000 00000001", "81600001 00000000 00000001",
        "90600001 00000000 00000001", "90600001 00000000 00000001 bede0001",
        "a0600001 00000000 00000001 6803", "a0600001 00000000 00000001 6800"}) {
    EXPECT_FALSE(read_rtp(hex(packet))) << packet;
  }
}

TEST(Rtp, EncryptedPaddingDoesNotStopARelay) { EXPECT_TRUE(is_rtp(hex("a0600001 00000000 00000001 68ff"))); }

TEST(Rtcp, ReceiverReportIsToldFromRtp) {
  const auto report = write_receiver_report(0x11111111, "al");
  EXPECT_EQ(report, hex("80c90001 11111111 81ca0003 11111111 0102616c 00000000"));
  EXPECT_TRUE(is_rtcp(report));
  EXPECT_FALSE(is_rtp(report));
  EXPECT_FALSE(is_rtcp(write_rtp({.marker = true, .payload_type = 96}, "hi")));
}

TEST(RtcpApp, HighFieldIdsHaveTwoLengthOctets) {
  AppWriter writer({.name = "MCPC", .wants_ack = true, .ssrc = 7});
  writer.add(192, std::string(300, 'k'));
  writer.add(5, std::string(256, 'x'));  // too long, so left out
  writer.add(6, std::uint16_t{2});
  const std::string datagram = std::move(writer).finish();
  EXPECT_EQ(datagram.substr(0, 16), hex("90cc004f 00000007 4d435043 c0012c6b"));

  std::string_view rest = datagram;
  auto packet = take_app_packet(rest, "MCPC").value();
  EXPECT_EQ(take_app_field(packet.fields).value().value, std::string(300, 'k'));
  EXPECT_EQ(take_app_field(packet.fields).value().id, 6);
  EXPECT_FALSE(take_app_field(packet.fields));
}

std::vector<std::pair<std::string, FloorMessage>> floor_examples() {
  constexpr std::uint32_t client = 0x11111111;
  constexpr std::uint32_t server = 0x22222222;
  constexpr std::uint32_t audio = 0xa1a1a1a1;
  constexpr std::uint16_t normal = floor_indicator(false, true);
  return {
      {"80cc0004 11111111 4d435054 00020500 0d028400",
       {.type = Type::request, .ssrc = client, .priority = 5, .indicator = normal}},
      {"91cc0007 22222222 4d435054 0102001e 0e06a1a1 a1a10000 00020500 0d028400",
       {.type = Type::granted,
        .wants_ack = true,
        .ssrc = server,
        .priority = 5,
        .duration = 30,
        .indicator = normal,
        .audio_ssrc = audio}},
      {"8acc0004 11111111 4d435054 0a020000 0c020100",
       {.type = Type::ack, .ssrc = client, .source = AckSource::participant, .acknowledged = Type::granted}},
      {"82cc000b 22222222 4d435054 040b7369 703a6140 782e6f72 67000000 05020001 08020001 0d028400 0e06a1a1 "
       "a1a10000",
       {.type = Type::taken,
        .ssrc = server,
        .granted_party = "sip:a@x.org",
        .may_request = true,
        .sequence = 1,
        .indicator = normal,
        .audio_ssrc = audio}},
      {"83cc0005 22222222 4d435054 02060001 62757379 0d028400",
       {.type = Type::deny, .ssrc = server, .rejection = Rejection{1, "busy"}, .indicator = normal}},
      {"88cc0002 11111111 4d435054", {.type = Type::queue_position_request, .ssrc = client}},
      {"89cc0004 22222222 4d435054 03020105 0d028400",
       {.type = Type::queue_position_info, .ssrc = server, .queue = QueueInfo{1, 5}, .indicator = normal}},
      {"86cc0004 22222222 4d435054 02020004 0d021400",
       {.type = Type::revoke,
        .ssrc = server,
        .rejection = Rejection{4},
        .indicator = floor_indicator(true, true)}},
      {"84cc0003 11111111 4d435054 0d028400", {.type = Type::release, .ssrc = client, .indicator = normal}},
      {"85cc0004 22222222 4d435054 08020002 0d028400",
       {.type = Type::idle, .ssrc = server, .sequence = 2, .indicator = normal}},
  };
}

TEST(FloorMessages, KnownPacketsAreWrittenAndReadExactly) {
  for (const auto& [digits, message] : floor_examples()) {
    EXPECT_EQ(write_floor_message(message), hex(digits)) << digits;
    EXPECT_EQ(read_floor_messages(hex(digits)), std::vector{message}) << digits;
  }
}

TEST(FloorMessages, CompoundPacketGivesOnlyItsFloorMessages) {
  const auto messages = read_floor_messages(write_receiver_report(1, "al") +
                                            hex("a4cc0003 11111111 4d435054 00000004"  // Release, padded
                                                "82cc0003 11111111 4d435043 06020000"  // MCPC
                                                "87cc0002 11111111 4d435054"           // unknown subtype
                                                "90cc0002 11111111 4d435054"     // Request has no ack bit
                                                "80cc0002 11111111 4d435054"     // Request
                                                "85cc0009 11111111 4d435054"));  // cut short
  const std::vector<FloorMessage> expected{{.type = Type::release, .ssrc = 0x11111111},
                                           {.type = Type::request, .ssrc = 0x11111111}};
  EXPECT_EQ(messages, expected);
}

TEST(FloorMessages, UnknownAndMalformedFieldsAreSkipped) {
  const auto messages =
      read_floor_messages(hex("80cc0009 00000000 4d435054"
                              "63030102 03000000"  // unknown
                              "c8000101"           // unknown, with a long length
                              "00010500"           // a priority of one octet
                              "0e020101"           // an SSRC of two
                              "0d028000"           // the indicator
                              "04200000"));        // longer than the packet
  EXPECT_EQ(messages, (std::vector<FloorMessage>{{.type = Type::request, .indicator = 0x8000}}));
}

AmrWbFrame frame_of_ones(AmrWbFrameType type, unsigned width) {
  AmrWbFrame frame{.type = type};
  for (unsigned bit = 0; bit < width; ++bit)
    frame.bits.at(bit / 8) |= static_cast<std::uint8_t>(0x80U >> bit % 8);
  return frame;
}

TEST(AmrWb, BothPackingsHaveTheirLayout) {
  const std::vector frames{AmrWbFrame{.type = AmrWbFrameType::sid, .bits = {0x12, 0x34, 0x56, 0x78, 0x9a}},
                           AmrWbFrame{.type = AmrWbFrameType::no_data}};
  EXPECT_EQ(pack_amr_wb(frames, AmrWbPacking::octet_aligned), hex("f0 cc 7c 123456789a"));
  EXPECT_EQ(pack_amr_wb(frames, AmrWbPacking::bandwidth_efficient), hex("fcdf 123456789a"));
  EXPECT_EQ(pack_amr_wb({frames.data(), 1}, AmrWbPacking::bandwidth_efficient), hex("f4c48d159e2680"));
}

TEST(AmrWb, EveryFrameTypeSurvivesInOnePacket) {
  std::vector<AmrWbFrame> frames{{.type = AmrWbFrameType::no_data},
                                 {.type = AmrWbFrameType::speech_lost, .intact = false}};
  std::uint8_t type = 0;
  for (const unsigned width : {132, 177, 253, 285, 317, 365, 397, 461, 477, 40}) {
    frames.push_back(frame_of_ones(AmrWbFrameType{type++}, width));
  }
  for (const auto packing : {AmrWbPacking::bandwidth_efficient, AmrWbPacking::octet_aligned}) {
    EXPECT_EQ(unpack_amr_wb(pack_amr_wb(frames, packing), packing).value(), frames);
  }
}

TEST(AmrWb, BrokenPayloadsAreRefused) {
  const auto error = [](const std::string& payload) {
    const auto frames = unpack_amr_wb(payload, AmrWbPacking::octet_aligned);
    return frames ? "" : frames.error().message;
  };
  EXPECT_EQ(error(""), "AMR-WB payload is empty");
  EXPECT_EQ(error(hex("f0 fc")), "AMR-WB table of contents is cut short");
  EXPECT_EQ(error(hex("f0 54")), "AMR-WB frame type is reserved");
  EXPECT_EQ(error(hex("f0 4c 12345678")), "AMR-WB frame is cut short");
  EXPECT_EQ(error(hex("f0 4c 123456789a 00")), "AMR-WB payload is longer than its frames");
  EXPECT_EQ(error(std::string(1000, '\xfc')), "AMR-WB payload has too many frames");
}

TEST(Packets, WhateverIsReadFromGarbageCanBeWrittenAgain) {
  std::mt19937 random(1);
  const auto examples = floor_examples();
  int understood = 0;
  for (int round = 0; round < 10'000; ++round) {
    std::string packet = hex(examples[random() % examples.size()].first);
    for (auto n = random() % 6; n > 0; --n) packet[random() % packet.size()] = static_cast<char>(random());
    if (random() % 3 == 0) packet.resize(random() % 64, static_cast<char>(random()));

    for (const auto& message : read_floor_messages(packet)) {
      ASSERT_EQ(read_floor_messages(write_floor_message(message)), std::vector{message});
      ++understood;
    }
    ASSERT_FALSE(read_rtp(packet) && is_rtcp(packet));
    for (const auto packing : {AmrWbPacking::bandwidth_efficient, AmrWbPacking::octet_aligned}) {
      const auto frames = unpack_amr_wb(packet, packing);
      ASSERT_TRUE(!frames || pack_amr_wb(*frames, packing).size() == packet.size());
    }
  }
  EXPECT_GT(understood, 1000);
}

}  // namespace
}  // namespace mcptt::media
