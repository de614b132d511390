#include <fmt/core.h>

#include <csignal>

#include "client/audio/speech_codec.hpp"
#include "client/audio/wav_reader.hpp"
#include "client/audio/wav_recorder.hpp"
#include "stack/base/text.hpp"
#include "tests/programs/keyed_site.hpp"
#include "tests/programs/sound.hpp"

namespace mcptt::test {
namespace {

// SIP is in clear text here, so that nothing is hidden by TLS.
class Capture : public KeyedSite {
 protected:
  static constexpr std::string_view client_id = "urn:uuid:0a11ce00-1111-4222-8333-444455556666";

  void SetUp() override {
    KeyedSite::SetUp();
    open_with_keys();
    token = token_for("sip:alice@mcptt.example.org", "service", "token.secret");
    folder.write("alice.token", token);
    ASSERT_TRUE(client::WavRecorder::create(folder.path("said.wav"))->append(said));
    tshark =
        run({"tshark", "-n", "-l", "-i", "lo", "-f",
             fmt::format("port {} or udp portrange {}-{}", ports[0], first_media_port(), last_media_port()),
             "-w", "capture", "-P", "-T", "fields", "-e", "udp.srcport"});
    if (tshark->prints("Capture started")) return;
    ASSERT_TRUE(holds(to_lower(tshark->output()), "permi"));
    GTEST_SKIP() << "skipped: this user may not capture packets";
  }

  // SIP's headers are not protected, so the users' public identities differ from their MCPTT IDs. In the
  // octet-aligned packing, a frame stands in its packet as the codec made it.
  void capture_a_call(const Arguments& alices, const Arguments& bobs) {
    const auto bob =
        authorised("bob", joined(bobs, {"--identity", "sip:2@ims.example.org", "--record", "heard.wav"}));
    const auto alice = client(
        "alice", joined(alices, {"--identity", "sip:1@ims.example.org", "--token-file", "alice.token",
                                 "--client-id", std::string(client_id), "--packing", "octet-aligned"}));
    ASSERT_TRUE(plays(alice, "call bob location=48.85,2.35\nsay said.wav\nwait floor_idle\n"));
    ASSERT_TRUE(plays(bob, "wait call_ended\n"));

    const auto last = net::Socket::bind_udp(loopback_port(ports[2]));
    ASSERT_TRUE(last && last->connect(loopback_port(ports[0])));
    ASSERT_GT(send(last->descriptor(), "\r\n\r\n", 4, 0), 0);
    ASSERT_TRUE(tshark->prints(fmt::format("\n{}\n", ports[2])));
    tshark->signal(SIGTERM);
    tshark->exit_status();
    captured = contents_of(folder.path("capture"));
  }

  void expect_the_recording_to_be_right() const {
    const Sound heard = client::read_wav(folder.path("heard.wav")).value();
    EXPECT_EQ(heard.size(), said.size());
    EXPECT_GT(likeness(said, heard), 0.9);
  }

  std::size_t frames_captured() const {
    client::SpeechEncoder encoder;
    std::size_t found = 0;
    for (std::size_t at = 0; at < said.size(); at += media::amr_wb_frame_samples) {
      const auto bits = encoder.encode(std::span(said).subspan(at)).bits;
      if (captured.find(std::string(bits.begin(), bits.begin() + 16)) != std::string::npos) ++found;
    }
    return found;
  }

  // The latitude is coded as in TS 23.032 6.1. The last is the name of a floor control packet, and the number
  // of the field that follows it in Floor Taken.
  std::vector<std::string> protected_values() const {
    return {token, std::string(client_id), "sip:alice@", "sip:bob@", ">4553150<", "MCPT\x04"};
  }

  // "method;type;roles;SAKKE length;signature length;CSB ID;malformed;expert notes" for each key message.
  std::string decoded() const {
    Arguments command{"tshark", "-n",
                      "-r",     "capture",
                      "-d",     fmt::format("tcp.port=={},sip", ports[0]),
                      "-Y",     "mikey",
                      "-o",     "tcp.analyze_sequence_numbers:FALSE",
                      "-T",     "fields",
                      "-E",     "separator=;"};
    for (const char* field : {"sip.Method", "mikey.type", "mikey.id.role", "mikey.sakke.len",
                              "mikey.sign.len", "mikey.csb_id", "_ws.malformed", "_ws.expert"}) {
      command.insert(command.end(), {"-e", field});
    }
    const auto reader = run(command);
    EXPECT_TRUE(reader->exits_with(0));
    return reader->output();
  }

  // Two uploads, and the INVITE on both its hops. The top of a key's ID is its purpose.
  void expect_key_messages(const std::string& roles) const {
    const std::string messages = decoded();
    EXPECT_EQ(occurrences(messages, "PUBLISH;26;" + roles + ";273;129;0x2"), 2) << messages;
    EXPECT_EQ(occurrences(messages, "INVITE;26;" + roles + ";273;129;0x1"), 2) << messages;
    for (const char* fault : {"Malformed", "(Error/"}) EXPECT_FALSE(holds(messages, fault)) << messages;
    // tshark says this of the SIP header, and not of MIKEY, when the body is binary.
    EXPECT_EQ(occurrences(messages, "(Warning/"), occurrences(messages, "Trailing stray characters"))
        << messages;
  }

  const Sound said = sweep(300, 1200);
  std::string token;
  Running tshark;
  std::string captured;
};

TEST_F(Capture, OfAClearCallHoldsEverySpeechFrameAndEveryValue) {
  capture_a_call({}, {});
  expect_the_recording_to_be_right();
  EXPECT_EQ(frames_captured(), 50);
  for (const auto& value : protected_values()) EXPECT_NE(captured.find(value), std::string::npos) << value;
}

TEST_F(Capture, OfAnEncryptedCallHoldsNoSpeechFrameAndNoProtectedValue) {
  capture_a_call(keyed("alice", {"--hide-identities"}), keyed("bob", {"--hide-identities"}));
  expect_the_recording_to_be_right();
  EXPECT_EQ(frames_captured(), 0);
  for (const auto& value : protected_values()) EXPECT_EQ(captured.find(value), std::string::npos) << value;
  expect_key_messages("8,9,6,7");
}

TEST_F(Capture, TsharkDecodesKeyMessagesWithClearIdentities) {
  capture_a_call(keyed("alice"), keyed("bob"));
  expect_key_messages("1,2,6,7");
}

}  // namespace
}  // namespace mcptt::test
