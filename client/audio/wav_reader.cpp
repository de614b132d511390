#include "client/audio/wav_reader.hpp"

#include <sndfile.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "client/audio/resample.hpp"
#include "client/audio/sound_file.hpp"
#include "stack/media/amr_wb.hpp"

namespace mcptt::client {
namespace {

// Outside these a header is damaged, and resampling would take time or memory without bound.
constexpr int lowest_rate = 1'000;
constexpr int highest_rate = 768'000;

// Reads to the end of the data, because the header of a streamed file does not know the length.
std::vector<float> read_mixed_down(SNDFILE* file, int channels) {
  constexpr sf_count_t block_frames = 1024;
  std::vector<float> block(static_cast<std::size_t>(block_frames * channels));
  std::vector<float> mono;
  for (sf_count_t frames = 0; (frames = sf_readf_float(file, block.data(), block_frames)) > 0;) {
    for (auto frame = block.begin(); frames > 0; --frames, frame += channels) {
      const float mean = std::accumulate(frame, frame + channels, 0.0F) / static_cast<float>(channels);
      mono.push_back(std::isnan(mean) ? 0.0F : std::clamp(mean, -1.0F, 1.0F));
    }
  }
  return mono;
}

std::int16_t to_16_bits(float sample) {
  return static_cast<std::int16_t>(std::clamp<long>(std::lround(sample * 32768.0F), INT16_MIN, INT16_MAX));
}

}  // namespace

Result<std::vector<std::int16_t>> read_wav(const std::string& path) {
  SF_INFO format{};
  const SoundFile file(sf_open(path.c_str(), SFM_READ, &format));
  if (!file) return fail("cannot read " + path + " as sound: " + sf_strerror(nullptr));
  if (format.samplerate < lowest_rate || format.samplerate > highest_rate) {
    return fail(path + " has a sample rate of " + std::to_string(format.samplerate) +
                " Hz; it must be from " + std::to_string(lowest_rate) + " to " +
                std::to_string(highest_rate));
  }

  const auto mono = read_mixed_down(file.get(), format.channels);
  if (sf_error(file.get()) != SF_ERR_NO_ERROR)
    return fail("cannot read " + path + ": " + sf_strerror(file.get()));
  if (mono.empty()) return fail(path + " holds no sound");

  const auto wideband = resample(mono, static_cast<unsigned>(format.samplerate), media::amr_wb_sample_rate);
  std::vector<std::int16_t> samples(wideband.size());
  std::transform(wideband.begin(), wideband.end(), samples.begin(), to_16_bits);
  return samples;
}

}  // namespace mcptt::client
