#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <random>

#include "client/audio/speech_codec.hpp"
#include "client/audio/wav_reader.hpp"
#include "client/audio/wav_recorder.hpp"
#include "tests/files/files.hpp"

namespace mcptt::client {
namespace {

using media::AmrWbFrameType;
using media::AmrWbPacking;
using Samples = std::vector<std::int16_t>;

// A quarter of a second.
Samples tone(double hertz, unsigned rate, double amplitude = 10'000) {
  Samples samples(rate / 4);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    samples[i] = static_cast<std::int16_t>(
        amplitude * std::sin(2 * std::numbers::pi * hertz * static_cast<double>(i) / rate));
  }
  return samples;
}

// Half a second of a vowel whose pitch rises, so that it matches itself at one delay only.
Samples vowel() {
  Samples samples(8000);
  for (std::size_t i = 0; i < samples.size(); ++i) {
    const double time = static_cast<double>(i) / 16000;
    const double phase = 2 * std::numbers::pi * (140 * time + 60 * time * time);
    double value = 0;
    for (int harmonic = 2; harmonic <= 8; ++harmonic) value += std::sin(harmonic * phase) / harmonic;
    samples[i] = static_cast<std::int16_t>(6000 * value);
  }
  return samples;
}

// The best over the delays that a codec may add.
double correlation(const Samples& sent, const Samples& heard) {
  double best = 0;
  for (std::size_t delay = 0; delay < 160; ++delay) {
    double both = 0;
    double sent_energy = 0;
    double heard_energy = 0;
    for (std::size_t i = 0; i + delay < heard.size(); i += 3) {
      both += sent[i] * heard[i + delay];
      sent_energy += sent[i] * sent[i];
      heard_energy += heard[i + delay] * heard[i + delay];
    }
    best = std::max(best, both / std::sqrt(sent_energy * heard_energy));
  }
  return best;
}

// Away from the ends, where a filter rings.
int largest_difference(const Samples& a, const Samples& b) {
  int largest = 0;
  for (std::size_t i = 200; i + 200 < a.size(); ++i) largest = std::max(largest, std::abs(a[i] - b.at(i)));
  return largest;
}

std::string little_endian(std::size_t value, int octets) {
  std::string text;
  for (; octets > 0; --octets, value >>= 8U) text.push_back(static_cast<char>(value));
  return text;
}

std::string wav(unsigned rate, const std::vector<Samples>& channels, int octets = 2) {
  std::string data;
  for (std::size_t i = 0; i < channels[0].size(); ++i) {
    for (const auto& channel : channels) {
      data += little_endian(0, octets - 2) + little_endian(static_cast<std::uint16_t>(channel[i]), 2);
    }
  }
  const std::size_t frame = channels.size() * static_cast<std::size_t>(octets);
  return "RIFF" + little_endian(36 + data.size(), 4) + "WAVEfmt " + little_endian(16, 4) +
         little_endian(1, 2) + little_endian(channels.size(), 2) + little_endian(rate, 4) +
         little_endian(rate * frame, 4) + little_endian(frame, 2) +
         little_endian(8 * static_cast<std::size_t>(octets), 2) + "data" + little_endian(data.size(), 4) +
         data;
}

class WavFiles : public testing::Test {
 protected:
  Result<Samples> read(const std::string& bytes) { return read_wav(folder.write("in.wav", bytes)); }

  test::TemporaryFolder folder;
};

TEST_F(WavFiles, WidebandMonoIsReadExactly) { EXPECT_EQ(read(wav(16000, {vowel()})).value(), vowel()); }

TEST_F(WavFiles, ChannelsAreMixedAndAnyRateGivesTheSameSound) {
  for (const unsigned rate : {8000, 22'052, 44'100, 48'000}) {
    const auto samples = read(wav(rate, {tone(3000, rate, 20'000), tone(0, rate)}, 3)).value();
    EXPECT_EQ(samples.size(), 4000U);
    EXPECT_LT(largest_difference(samples, tone(3000, 16000)), 10) << rate;
  }
}

TEST_F(WavFiles, WidebandIsKeptAndWhatLiesAboveDoesNotFoldIn) {
  EXPECT_LT(largest_difference(read(wav(48000, {tone(6900, 48000)})).value(), tone(6900, 16000)), 10);
  EXPECT_LT(largest_difference(read(wav(48000, {tone(8200, 48000)})).value(), tone(0, 16000)), 10);
}

TEST_F(WavFiles, ErrorsNameTheFileAndTheCause) {
  const auto error = [](const Result<Samples>& result) { return result ? "" : result.error().message; };
  const std::string path = folder.path("in.wav");
  EXPECT_NE(error(read_wav(path)).find("No such file"), std::string::npos);
  EXPECT_TRUE(error(read("plain text, and no sound")).starts_with("cannot read " + path + " as sound: "));
  EXPECT_EQ(error(read(wav(16000, {Samples{}}))), path + " holds no sound");
  EXPECT_EQ(error(read(wav(1, {vowel()}))),
            path + " has a sample rate of 1 Hz; it must be from 1000 to 768000");
  EXPECT_FALSE(WavRecorder::create(folder.path("absent/out.wav")));
}

TEST_F(WavFiles, RecordingIsCompleteWithoutBeingClosed) {
  const std::string path = folder.path("out.wav");
  auto recorder = WavRecorder::create(path).value();
  Samples all;
  EXPECT_EQ(test::contents_of(path), wav(16000, {all}));
  for (const auto& part : {vowel(), tone(440, 16000)}) {
    ASSERT_TRUE(recorder.append(part));
    all.insert(all.end(), part.begin(), part.end());
    EXPECT_TRUE(test::contents_of(path) == wav(16000, {all}));
  }
}

Samples through_packets(const Samples& sent, AmrWbFrameType mode, AmrWbPacking packing) {
  constexpr std::size_t frames_per_packet = 5;
  SpeechEncoder encoder(mode);
  SpeechDecoder decoder;
  std::vector<media::AmrWbFrame> frames;
  Samples heard;
  for (std::size_t at = 0; at < sent.size(); at += media::amr_wb_frame_samples) {
    frames.push_back(encoder.encode(std::span(sent).subspan(at)));
    if (frames.size() < frames_per_packet) continue;
    frames = media::unpack_amr_wb(media::pack_amr_wb(frames, packing), packing).value();
    for (const auto& frame : std::exchange(frames, {})) {
      const auto block = decoder.decode(frame);
      heard.insert(heard.end(), block.begin(), block.end());
    }
  }
  return heard;
}

TEST(Speech, IsRecognisableInEveryModeAndBothPackings) {
  const auto sent = vowel();
  for (std::uint8_t mode = 0; mode <= 8; ++mode) {
    const auto heard = through_packets(sent, AmrWbFrameType{mode}, AmrWbPacking::bandwidth_efficient);
    EXPECT_GT(correlation(sent, heard), 0.85) << int{mode};
    EXPECT_TRUE(heard == through_packets(sent, AmrWbFrameType{mode}, AmrWbPacking::octet_aligned));
  }
  EXPECT_LT(correlation(sent, tone(1000, 16000)), 0.3);
}

TEST(Speech, ShortBlockIsFilledWithSilence) {
  const Samples few(100, 5000);
  Samples filled = few;
  filled.resize(media::amr_wb_frame_samples);
  EXPECT_EQ(SpeechEncoder().encode(few), SpeechEncoder().encode(filled));
}

TEST(Speech, DecoderRecoversFromGarbageOfEveryFrameType) {
  constexpr std::array<std::uint8_t, 12> types{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 14, 15};
  std::mt19937 random(1);
  SpeechDecoder decoder;
  for (int round = 0; round < 1000; ++round) {
    media::AmrWbFrame frame{.type = AmrWbFrameType{types.at(random() % types.size())},
                            .intact = random() % 4 != 0};
    for (auto& octet : frame.bits) octet = static_cast<std::uint8_t>(random());
    decoder.decode(frame);
  }
  SpeechEncoder encoder;
  SpeechBlock block{};
  for (int round = 0; round < 50; ++round) block = decoder.decode(encoder.encode({}));
  for (const int sample : block) ASSERT_LT(std::abs(sample), 100);
}

}  // namespace
}  // namespace mcptt::client
