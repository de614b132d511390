#pragma once

#include <map>

#include "client/engine/events.hpp"

namespace mcptt::client {

// Puts one call's RTP packets back in order. Repeated and late ones are dropped, and a lost one's frames
// come out as speech_lost, for the decoder to conceal. The pauses between turns are left out.
class Playout {
 public:
  using Frames = std::vector<media::AmrWbFrame>;

  // The frames that need not wait any longer.
  Frames add(const Speech& packet);
  // All that are still waiting.
  Frames flush();

 private:
  void release_first(Frames& frames);

  std::optional<std::uint32_t> source_;
  std::int64_t highest_ = 0;  // sequence numbers, counted on past 65535
  std::optional<std::int64_t> played_;
  std::uint32_t next_timestamp_ = 0;
  std::map<std::int64_t, Speech> waiting_;
};

}  // namespace mcptt::client
