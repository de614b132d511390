#include "stack/media/session_control.hpp"

#include <gtest/gtest.h>

#include <random>

#include "tests/stack/media/octets.hpp"

namespace mcptt::media {
namespace {

using test::hex;
using Mcpc = SessionControlMessage;

std::vector<std::pair<std::string, Mcpc>> session_control_examples() {
  const auto user = McpttId::parse("sip:a@x.org");
  const std::string call = "sip:s1@x.org";
  return {
      {"90cc000b 22222222 4d435043 010d0173 69703a73 3140782e 6f726700 00020102 050b7369 703a6140 782e6f72"
       "67000000",
       {.wants_ack = true,
        .ssrc = 0x22222222,
        .call = call,
        .streams = MediaStreams{1, 2},
        .inviting = user}},
      {"82cc0003 11111111 4d435043 06020000",
       {.type = Mcpc::Type::acknowledgement, .ssrc = 0x11111111, .reason = ReasonCode::accepted}},
      {"91cc0006 22222222 4d435043 010d0173 69703a73 3140782e 6f726700",
       {.type = Mcpc::Type::disconnect, .wants_ack = true, .ssrc = 0x22222222, .call = call}},
      {"80cc0008 00000001 4d435043 02026869 04020001 080b7369 703a6140 782e6f72 67000000",
       {.ssrc = 1, .warning = "hi", .confirmed = true, .invited = user}},
      {"81cc0003 00000001 4d435043 07020008",
       {.type = Mcpc::Type::disconnect, .ssrc = 1, .cause = DisconnectCause::time_limit}}};
}

TEST(SessionControlMessages, ExamplesAreWrittenAndReadOctetForOctet) {
  for (const auto& [digits, message] : session_control_examples()) {
    EXPECT_EQ(write_session_control(message), hex(digits)) << digits;
    EXPECT_EQ(read_session_control(hex(digits)), std::vector{message}) << digits;
  }
}

TEST(SessionControlMessages, UnknownMessagesAndFieldsArePassedOver) {
  const auto messages = read_session_control(
      hex("80c90001 11111111  83cc0002 11111111 4d435043  82cc0003 11111111 4d435054 06020000"
          "82cc0002 11111111 4d435043  82cc0006 11111111 4d435043 c0000301 02030000 63020000 06020001"));
  ASSERT_EQ(messages.size(), 1U);
  EXPECT_EQ(messages.front().reason, ReasonCode::busy);
}

TEST(SessionControlMessages, TextTooLongForItsFieldLeavesTheOthersWhole) {
  const Mcpc sent{.call = "sip:s1@x.org", .warning = std::string(300, 'w'), .cause = DisconnectCause::busy};
  const auto read = read_session_control(write_session_control(sent)).at(0);
  EXPECT_EQ(read.call, sent.call);
  EXPECT_EQ(read.cause, sent.cause);
}

TEST(SessionControlMessages, PacketThatIsCutShortIsNoMessage) {
  for (const auto& example : session_control_examples()) {
    const std::string packet = hex(example.first);
    for (std::size_t size = 0; size < packet.size(); ++size)
      EXPECT_TRUE(read_session_control(packet.substr(0, size)).empty()) << size;
  }
}

TEST(SessionControlMessages, WhateverIsReadFromGarbageCanBeWrittenAgain) {
  std::mt19937 random(1);
  const auto examples = session_control_examples();
  int understood = 0;
  for (int round = 0; round < 10'000; ++round) {
    std::string packet = hex(examples[random() % examples.size()].first);
    for (auto n = random() % 6; n > 0; --n) packet[random() % packet.size()] = static_cast<char>(random());
    if (random() % 3 == 0) packet.resize(random() % 64, static_cast<char>(random()));
    for (auto& message : read_session_control(packet)) {
      message.of_group = false;  // we write only private calls
      ASSERT_EQ(read_session_control(write_session_control(message)), std::vector{message});
      ++understood;
    }
  }
  EXPECT_GT(understood, 1000);
}

}  // namespace
}  // namespace mcptt::media
