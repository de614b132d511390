#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace mcptt::server {

enum class DropReason : std::uint8_t {
  malformed,         // not what that port carries
  unknown_source,    // from nobody in a call on that port
  ambiguous_source,  // could belong to several legs
  no_floor,          // speech without permission
  direction,         // speech against the negotiated direction
  no_destination,    // the other party has no address for it
  no_call,           // speech in a pre-established session that is in no call
  overload,          // another worker was to take it, and is too far behind
  unauthentic,       // SRTCP that is altered, cut short, or under another key
  replayed,          // SRTCP that has come before
};

inline constexpr std::array drop_reasons{
    DropReason::malformed,   DropReason::unknown_source, DropReason::ambiguous_source, DropReason::no_floor,
    DropReason::direction,   DropReason::no_destination, DropReason::no_call,          DropReason::overload,
    DropReason::unauthentic, DropReason::replayed};

std::string_view to_string(DropReason reason);  // a metric's label

// The causes with which we send Floor Deny, as a metric's labels.
inline constexpr auto floor_denial_causes = std::to_array<std::string_view>(
    {"floor_taken", "only_one_participant", "receive_only", "queue_full", "other"});

struct MediaCounters {
  // In seconds. The first few are for a floor that is free, and the rest for pre-emption and the queue.
  static constexpr std::array floor_grant_bounds{0.0001, 0.001, 0.01, 0.05, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0};

  // Since start-up.
  std::uint64_t relayed = 0;
  std::array<std::uint64_t, drop_reasons.size()> drops{};
  std::uint64_t floor_grants = 0;
  // From a request being taken up until its Floor Granted is sent.
  std::array<std::uint64_t, floor_grant_bounds.size() + 1> floor_grant_times{};
  double floor_grant_seconds = 0;
  std::array<std::uint64_t, floor_denial_causes.size()> floor_denials{};
  std::uint64_t socket_drops = 0;  // lost to full receive buffers
  // At present.
  std::uint64_t calls = 0;  // started
  std::uint64_t legs = 0;   // reserved, so also those that still ring

  std::uint64_t dropped(DropReason reason) const { return drops.at(static_cast<std::size_t>(reason)); }
};

}  // namespace mcptt::server
