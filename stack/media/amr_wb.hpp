#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "stack/base/clock.hpp"
#include "stack/base/result.hpp"

// The AMR-WB payload format (RFC 4867 4.3 and 4.4): one channel, no CRC, no interleaving.
namespace mcptt::media {

constexpr unsigned amr_wb_sample_rate = 16000;
constexpr unsigned amr_wb_frame_samples = 320;  // and as many RTP ticks
constexpr Duration amr_wb_frame_time = 20ms;

enum class AmrWbPacking : std::uint8_t { bandwidth_efficient, octet_aligned };

// The speech modes are named for their bits per second.
enum class AmrWbFrameType : std::uint8_t {
  mode_6600,
  mode_8850,
  mode_12650,
  mode_14250,
  mode_15850,
  mode_18250,
  mode_19850,
  mode_23050,
  mode_23850,
  sid,
  speech_lost = 14,
  no_data = 15,
};

struct AmrWbFrame {
  AmrWbFrameType type = AmrWbFrameType::no_data;
  bool intact = true;  // the Q bit
  std::array<std::uint8_t, 60>
      bits{};  // as many as the type has, from the top of the first octet; then zeros

  bool operator==(const AmrWbFrame&) const = default;
};

// One or more frames, with no mode request.
std::string pack_amr_wb(std::span<const AmrWbFrame> frames, AmrWbPacking packing);
Result<std::vector<AmrWbFrame>> unpack_amr_wb(std::string_view payload, AmrWbPacking packing);

}  // namespace mcptt::media
