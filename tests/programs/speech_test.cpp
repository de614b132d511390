#include "client/audio/wav_reader.hpp"
#include "client/audio/wav_recorder.hpp"
#include "tests/programs/site.hpp"
#include "tests/programs/sound.hpp"

namespace mcptt::test {
namespace {

class RealSpeech : public Site {
 protected:
  void expect_speech_to_arrive(const std::string& packing) {
    const Sound said = sweep(300, 1200);
    ASSERT_TRUE(client::WavRecorder::create(folder.path("a message.wav"))->append(said));
    open("media.workers = 1");
    const auto bob = authorised("bob", {"--record", "heard.wav"});
    const auto alice = client("alice", {"--packing", packing});

    const Instant began = std::chrono::steady_clock::now();
    ASSERT_TRUE(plays(alice, "call bob no-request\nsay \"a message.wav\"\nwait said cut_short=false\n"));
    EXPECT_GE(std::chrono::steady_clock::now() - began, 1s);
    ASSERT_TRUE(plays(bob, "wait call_ended\n"));

    const Sound heard = client::read_wav(folder.path("heard.wav")).value();
    EXPECT_EQ(heard.size(), said.size());
    EXPECT_GT(likeness(said, heard), 0.9);
    EXPECT_LT(likeness(sweep(1200, 300), heard), 0.2);
  }
};

TEST_F(RealSpeech, ArrivesBandwidthEfficientOverUdp) {
  transport = "udp";
  expect_speech_to_arrive("bandwidth-efficient");
}

TEST_F(RealSpeech, ArrivesOctetAlignedOverTcpAndIpv6) {
  if (!net::Socket::bind_udp({*Host::parse("::1")})) GTEST_SKIP() << "skipped: loopback has no IPv6 address";
  host = "[::1]";
  expect_speech_to_arrive("octet-aligned");
}

TEST_F(RealSpeech, StopsWhenTheFloorIsRevoked) {
  open();
  const auto bob = authorised("bob");
  bob->type("wait speech_started\npress 50\nwait floor_offered\ntone 0.1\n");
  EXPECT_TRUE(plays(client("alice"),
                    "call bob\ntone 20\nwait floor_revoked cause=4\nwait said cut_short=true\n"
                    "wait speech_ended frames=5\n"));
}

}  // namespace
}  // namespace mcptt::test
