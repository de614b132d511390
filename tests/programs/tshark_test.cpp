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

  void send_a_broken_message() const {
    constexpr std::string_view message = "OPTIONS sip:mcptt.example.org SIP/2.0\r\nno colon\r\n\r\n";
    const auto socket = net::Socket::bind_udp(loopback_port(ports[2]));
    ASSERT_TRUE(socket && socket->connect(loopback_port(ports[0])));
    ASSERT_GT(send(socket->descriptor(), message.data(), message.size(), 0), 0);
  }
};

TEST_P(Tshark, DecodesACallAndFindsNoFault) {
  open();
  const auto tshark = capture();
  if (!tshark->prints("Capture started")) {
    ASSERT_TRUE(holds(to_lower(tshark->output()), "permi"));
    GTEST_SKIP() << "skipped: this user may not capture packets";
  }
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
  for (const char* fault : {"Malformed", "(Warning/", "(Error/"})
    EXPECT_FALSE(holds(packets, fault)) << packets;

  send_a_broken_message();
  EXPECT_TRUE(tshark->prints("(Warning/")) << "a fault would have gone unseen";
}

INSTANTIATE_TEST_SUITE_P(Packings, Tshark,
                         testing::Values(Packing{"bandwidth-efficient", "BW-efficient"},
                                         Packing{"octet-aligned", "octet aligned"}));

}  // namespace
}  // namespace mcptt::test
