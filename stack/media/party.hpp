#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "stack/base/identity.hpp"

namespace mcptt::media {

enum class Side : std::uint8_t { caller, callee };

inline constexpr std::array both_sides{Side::caller, Side::callee};
constexpr Side other(Side side) { return side == Side::caller ? Side::callee : Side::caller; }

// One T for each side of a call.
template <class T>
struct PerSide {
  T caller;
  T callee;

  T& operator[](Side side) { return side == Side::caller ? caller : callee; }
  const T& operator[](Side side) const { return side == Side::caller ? caller : callee; }
};

// One party to a call, and what was negotiated with it (TS 24.380 14).
struct Party {
  McpttId id;  // shown to the other party in Floor Taken; empty for privacy
  // The direction, as the party sees it.
  bool sends = true;
  bool receives = true;
  bool queueing = false;
  std::optional<std::uint8_t> priority;     // mc_priority
  std::optional<std::uint32_t> audio_ssrc;  // its a=ssrc, or the mc_ssrc that it was given
  std::optional<std::uint32_t> floor_ssrc;  // its mc_floor_ssrc
};

}  // namespace mcptt::media
