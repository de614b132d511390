#include "client/audio/speech_codec.hpp"

#include <opencore-amrwb/dec_if.h>
#include <vo-amrwbenc/enc_if.h>

#include <algorithm>
#include <new>

namespace mcptt::client {
namespace {

// Both libraries use the storage format of RFC 4867 5.3: a header octet, then the frame.
using StoredFrame = std::array<std::uint8_t, 1 + sizeof(media::AmrWbFrame::bits)>;
constexpr unsigned frame_type_shift = 3;
constexpr unsigned quality_bit = 0x04;

}  // namespace

SpeechEncoder::SpeechEncoder(media::AmrWbFrameType mode) : state_(E_IF_init(), E_IF_exit), mode_(mode) {
  if (!state_) throw std::bad_alloc();
}

media::AmrWbFrame SpeechEncoder::encode(std::span<const std::int16_t> samples) {
  SpeechBlock block{};
  std::copy_n(samples.begin(), std::min(samples.size(), block.size()), block.begin());
  StoredFrame stored{};
  E_IF_encode(state_.get(), static_cast<int>(mode_), block.data(), stored.data(), /*dtx=*/0);

  media::AmrWbFrame frame{.type = mode_};
  std::copy(stored.begin() + 1, stored.end(), frame.bits.begin());
  return frame;
}

SpeechDecoder::SpeechDecoder() : state_(D_IF_init(), D_IF_exit) {
  if (!state_) throw std::bad_alloc();
}

SpeechBlock SpeechDecoder::decode(const media::AmrWbFrame& frame) {
  const auto type = frame.intact ? frame.type : media::AmrWbFrameType::speech_lost;
  StoredFrame stored{
      static_cast<std::uint8_t>(static_cast<unsigned>(type) << frame_type_shift | quality_bit)};
  std::copy(frame.bits.begin(), frame.bits.end(), stored.begin() + 1);

  SpeechBlock block{};
  D_IF_decode(state_.get(), stored.data(), block.data(), /*bfi=*/0);
  return block;
}

}  // namespace mcptt::client
