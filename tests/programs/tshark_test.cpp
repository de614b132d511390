#include <fmt/core.h>

#include "stack/base/text.hpp"
#include "tests/programs/site.hpp"

namespace mcptt::test {
namespace {

struct Packing {
  const char* ours;
  const char* tsharks;
};

class Tshark : public Site, public testing::WithParamInterface<Packing> {
 protected:
  void SetUp() override {
    open();
    tshark = capture();
    if (tshark->prints("Capture started")) return;
    ASSERT_TRUE(holds(to_lower(tshark->output()), "permi"));
    GTEST_SKIP() << "skipped: this user may not capture packets";
  }

  // Prints "method;status;APP name;APP subtype;AMR-WB mode;malformed;expert notes" for each packet with a
  // payload.
  Running capture() const {
    Arguments command{
        "tshark",
        "-n",
        "-l",
        "-i",
        "lo",
        "-Y",
        "udp || tcp.len > 0",
        "-T",
        "fields",
        "-E",
        "separator=;",
        "-f",
        fmt::format("port {} or udp portrange {}-{}", ports[0], first_media_port(), last_media_port())};
    const auto add = [&](const char* option, const std::string& value) {
      command.insert(command.end(), {option, value});
    };
    add("-o", "tcp.analyze_sequence_numbers:FALSE");
    add("-o", fmt::format("amr.encoding.version:RFC 3267 {}", GetParam().tsharks));
    add("-d", fmt::format("udp.port=={},sip", ports[0]));
    add("-d", fmt::format("tcp.port=={},sip", ports[0]));
    for (const char* field : {"sip.CSeq.method", "sip.Status-Code", "rtcp.app.name", "rtcp.app.subtype",
                              "amr.wb.toc.ft", "_ws.malformed", "_ws.expert"}) {
      add("-e", field);
    }
    return run(command);
  }

  // Bob comes by TCP and Alice by UDP. He queues for the floor, then pre-empts her.
  void make_a_call() {
    const auto bob = authorised("bob", {"--register"});
    transport = "udp";
    const auto alice = authorised("alice", {"--packing", GetParam().ours});
    alice->type("call bob manual location=48.85,2.35\ntone 20\nwait speech_ended\nhold\nwait hold\nhangup\n");
    EXPECT_TRUE(plays(bob,
                      "wait incoming_call\nanswer\nwait speech_started\npress\nwait floor_queued\nposition\n"
                      "wait floor_queued\nrelease\npress 50\ntone 0.1\nwait call_ended\n"));
  }

  // A call by Connect, and then one that rings.
  void make_calls_in_sessions() {
    const auto bob = client("bob", {"--register", "--sessions", "1", "--packing", GetParam().ours});
    ASSERT_TRUE(bob->prints("session_opened"));
    transport = "udp";
    const auto alice = client("alice", {"--sessions", "1", "--packing", GetParam().ours});
    alice->type(
        "wait session_opened\ncall bob location=48.85,2.35\ntone 0.2\nhangup\nwait incoming_call "
        "ringing=true\nanswer\n"
        "wait connected call=2 pre_established=true\nhangup\n");
    bob->type(
        "wait connected pre_established=true\nwait call_ended\ncall alice manual\nwait call_ended call=2\n");
    EXPECT_TRUE(plays(alice, ""));
    EXPECT_TRUE(plays(bob, ""));
  }

  static void expect_no_fault(const std::string& packets) {
    for (const char* fault : {"Malformed", "(Warning/", "(Error/"})
      EXPECT_FALSE(holds(packets, fault)) << packets;
  }

  void send_a_broken_message() const {
    constexpr std::string_view message = "OPTIONS sip:mcptt.example.org SIP/2.0\r\nno colon\r\n\r\n";
    const auto socket = net::Socket::bind_udp(loopback_port(ports[2]));
    ASSERT_TRUE(socket && socket->connect(loopback_port(ports[0])));
    ASSERT_GT(send(socket->descriptor(), message.data(), message.size(), 0), 0);
  }

  Running tshark;
};

TEST_P(Tshark, DecodesACallAndFindsNoFault) {
  make_a_call();
  ASSERT_TRUE(tshark->prints("\nREGISTER;200;", 2));  // Bob's log-off comes last

  const std::string& packets = tshark->output();
  for (const char* method : {"REGISTER", "PUBLISH", "INVITE", "ACK", "BYE"}) {
    EXPECT_TRUE(holds(packets, fmt::format("\n{};;", method)));
  }
  // Request, Granted, Taken, Release, Idle, Revoke, Queue Position Request and Queue Position Info
  for (const int subtype : {0, 1, 2, 4, 5, 6, 8, 9})
    EXPECT_TRUE(holds(packets, fmt::format(";MCPT;{};", subtype)));
  EXPECT_GE(occurrences(packets, "\n;;;;8;"), 10);
  expect_no_fault(packets);

  send_a_broken_message();
  EXPECT_TRUE(tshark->prints("(Warning/")) << "a fault would have gone unseen";
}

// Of an MCPC packet, tshark checks only the framing.
TEST_P(Tshark, FindsNoFaultInPreEstablishedSessions) {
  make_calls_in_sessions();
  ASSERT_TRUE(tshark->prints("\nREGISTER;200;", 2));

  const std::string& packets = tshark->output();
  EXPECT_TRUE(holds(packets, "\nREFER;200;"));
  // Connect and Disconnect, which ask for an Acknowledgement, and that
  for (const int subtype : {16, 17, 2}) EXPECT_TRUE(holds(packets, fmt::format(";MCPC;{};", subtype)));
  EXPECT_GE(occurrences(packets, "\n;;;;8;"), 10);
  expect_no_fault(packets);
}

INSTANTIATE_TEST_SUITE_P(Packings, Tshark,
                         testing::Values(Packing{"bandwidth-efficient", "BW-efficient"},
                                         Packing{"octet-aligned", "octet aligned"}));

}  // namespace
}  // namespace mcptt::test
