#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>

#include "stack/media/amr_wb.hpp"

// AMR-WB (TS 26.190). Both directions carry state from frame to frame: use one object for one stream.
namespace mcptt::client {

using SpeechBlock = std::array<std::int16_t, media::amr_wb_frame_samples>;

class SpeechEncoder {
 public:
  // `mode` is one of the nine speech modes.
  explicit SpeechEncoder(media::AmrWbFrameType mode = media::AmrWbFrameType::mode_23850);

  // Encodes the first 320 samples. Fewer are filled up with silence.
  media::AmrWbFrame encode(std::span<const std::int16_t> samples);

 private:
  std::unique_ptr<void, void (*)(void*)> state_;
  media::AmrWbFrameType mode_;
};

class SpeechDecoder {
 public:
  SpeechDecoder();

  // A frame that is damaged, lost or empty is concealed; a SID frame gives comfort noise.
  SpeechBlock decode(const media::AmrWbFrame& frame);

 private:
  std::unique_ptr<void, void (*)(void*)> state_;
};

}  // namespace mcptt::client
