#include "client/cli/playout.hpp"

#include <algorithm>
#include <cstdlib>

namespace mcptt::client {

Playout::Frames Playout::add(const Speech& packet) {
  constexpr std::size_t most_waiting = 10;
  constexpr int longest_step = 3000;  // beyond it, the sender has begun again (RFC 3550 A.1)
  Frames frames;
  const auto step = static_cast<std::int16_t>(packet.header.sequence - highest_);
  std::int64_t sequence = highest_ + step;
  if (source_ != packet.header.ssrc || std::abs(step) > longest_step) {
    frames = flush();
    source_ = packet.header.ssrc;
    highest_ = sequence = packet.header.sequence;
    played_.reset();
  }
  highest_ = std::max(highest_, sequence);
  if (!played_ || sequence > *played_) waiting_.try_emplace(sequence, packet);
  if (waiting_.size() > most_waiting) release_first(frames);
  return frames;
}

Playout::Frames Playout::flush() {
  Frames frames;
  while (!waiting_.empty()) release_first(frames);
  return frames;
}

void Playout::release_first(Frames& frames) {
  constexpr std::uint32_t most_concealed = 50;
  const auto& [sequence, packet] = *waiting_.begin();
  if (played_ && sequence > *played_ + 1) {
    // The timestamps of a new turn also count the pause before it.
    const std::uint32_t gap = (packet.header.timestamp - next_timestamp_) / media::amr_wb_frame_samples;
    const auto lost = static_cast<std::uint32_t>(sequence - *played_ - 1);
    const bool paused = packet.header.marker || gap > most_concealed;
    frames.insert(frames.end(), paused ? std::min(lost, most_concealed) : gap,
                  {.type = media::AmrWbFrameType::speech_lost});
  }
  frames.insert(frames.end(), packet.frames.begin(), packet.frames.end());
  played_ = sequence;
  next_timestamp_ = packet.header.timestamp +
                    static_cast<std::uint32_t>(packet.frames.size()) * media::amr_wb_frame_samples;
  waiting_.erase(waiting_.begin());
}

}  // namespace mcptt::client
