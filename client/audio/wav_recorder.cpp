#include "client/audio/wav_recorder.hpp"

#include <sndfile.h>

#include "stack/media/amr_wb.hpp"

namespace mcptt::client {

Result<WavRecorder> WavRecorder::create(const std::string& path) {
  SF_INFO format{
      .samplerate = media::amr_wb_sample_rate, .channels = 1, .format = SF_FORMAT_WAV | SF_FORMAT_PCM_16};
  SoundFile file(sf_open(path.c_str(), SFM_WRITE, &format));
  if (!file) return fail("cannot record to " + path + ": " + sf_strerror(nullptr));
  sf_command(file.get(), SFC_UPDATE_HEADER_NOW, nullptr, 0);
  sf_command(file.get(), SFC_SET_UPDATE_HEADER_AUTO, nullptr, SF_TRUE);
  return WavRecorder(path, std::move(file));
}

Result<> WavRecorder::append(std::span<const std::int16_t> samples) {
  const auto count = static_cast<sf_count_t>(samples.size());
  if (sf_write_short(file_.get(), samples.data(), count) == count) return {};
  return fail("cannot record to " + path_ + ": " + sf_strerror(file_.get()));
}

}  // namespace mcptt::client
