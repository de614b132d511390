#include <gtest/gtest.h>

#include "client/cli/event_reports.hpp"
#include "client/cli/playout.hpp"
#include "tests/files/files.hpp"

namespace mcptt::test {
namespace {

TEST(ClientReports, TextFromAPeerStaysText) {
  const media::FloorDenied denied{.phrase = "\x1b[2J\n\"\\ \xc3\xa9 \xc2\x9b \xff {call}"};
  const auto report = client::report_of(client::Event(client::Floor{client::CallId{1}, denied}));
  EXPECT_EQ(report->in_words(),
            "call 1: the floor was denied (cause: 255, reason: \\u001b[2J\\u000a\"\\ \xc3\xa9 \\u009b "
            "\xef\xbf\xbd {call})");
  EXPECT_EQ(report->as_json(WallTime(1500ms)),
            R"({"time":"1970-01-01T00:00:01.500000Z","event":"floor_denied","call":1,"cause":255,)"
            "\"reason\":\"\\u001b[2J\\u000a\\\"\\\\ \xc3\xa9 \\u009b \xef\xbf\xbd {call}\"}");
}

TEST(ClientReports, TheManualListsEveryEvent) {
  const std::string manual = contents_of(source_path("docs/client.md"));
  for (const auto& report : client::every_kind_of_report()) {
    EXPECT_NE(manual.find("| `" + std::string(report.name) + "` |"), std::string::npos) << report.name;
  }
}

TEST(ClientReports, SayThatACallIsEncrypted) {
  client::Connected connected{.call = client::CallId{1}, .peer = *McpttId::parse("sip:bob@example.org")};
  EXPECT_EQ(client::report_of(client::Event(connected))->in_words().find("encrypted"), std::string::npos);
  connected.encrypted = true;
  EXPECT_NE(client::report_of(client::Event(connected))->in_words().find("encrypted"), std::string::npos);
}

// Packet `number` of a stream whose sequence numbers are about to wrap. Its one frame carries a letter.
client::Speech lettered_packet(unsigned number) {
  return {.header = {.sequence = static_cast<std::uint16_t>(65533 + number), .timestamp = number * 320},
          .frames = {{.type = media::AmrWbFrameType::mode_23850,
                      .bits = {static_cast<std::uint8_t>('a' + number)}}}};
}

std::string played(const std::vector<client::Speech>& packets) {
  client::Playout playout;
  std::string letters;
  const auto note = [&](const client::Playout::Frames& frames) {
    for (const auto& frame : frames) {
      letters += frame.type == media::AmrWbFrameType::speech_lost ? '_' : static_cast<char>(frame.bits[0]);
    }
  };
  for (const auto& packet : packets) note(playout.add(packet));
  note(playout.flush());
  return letters;
}

std::string played(std::string_view arrivals) {
  std::vector<client::Speech> packets;
  for (const char letter : arrivals) packets.push_back(lettered_packet(static_cast<unsigned>(letter - 'a')));
  return played(packets);
}

TEST(Recording, PutsPacketsInOrderAndDropsRepeats) { EXPECT_EQ(played("badccefa"), "abcdef"); }

TEST(Recording, ConcealsLossAndDropsWhatComesTooLate) {
  EXPECT_EQ(played("adefghijklmnopbq"), "a__defghijklmnopq");
}

TEST(Recording, LeavesOutPausesAndFollowsANewSource) {
  std::vector packets{lettered_packet(5), lettered_packet(6), lettered_packet(0)};
  packets[1].header.timestamp += 1'000'000;
  packets[2].header.ssrc = 7;
  EXPECT_EQ(played(packets), "fga");
}

}  // namespace
}  // namespace mcptt::test
