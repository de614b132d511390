#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// The MCPT messages of a private call (TS 24.380 8.2).
namespace mcptt::media {

enum class FloorMessageType : std::uint8_t {
  request = 0,
  granted = 1,
  taken = 2,
  deny = 3,
  release = 4,
  idle = 5,
  revoke = 6,
  queue_position_request = 8,
  queue_position_info = 9,
  ack = 10,
};

// A peer may send causes that have no name here.
enum class DenyCause : std::uint16_t {
  floor_taken = 1,
  internal_error = 2,
  only_one_participant = 3,
  retry_after_running = 4,
  receive_only = 5,
  no_resources = 6,
  queue_full = 7,
  other = 255,
};

enum class RevokeCause : std::uint16_t {
  only_one_client = 1,
  talked_too_long = 2,
  no_permission = 3,
  preempted = 4,
  no_resources = 6,
  by_another_client = 7,
  other = 255,
};

enum class AckSource : std::uint16_t { participant, participating, controlling, non_controlling };

struct Rejection {
  std::uint16_t cause = 0;  // a DenyCause or a RevokeCause
  std::string phrase;

  bool operator==(const Rejection&) const = default;
};

struct QueueInfo {
  static constexpr std::uint8_t not_queued = 254;
  static constexpr std::uint8_t unknown = 255;

  std::uint8_t position = unknown;  // 1 is first
  std::uint8_t priority = 0;

  bool operator==(const QueueInfo&) const = default;
};

// The Floor Indicator of a private call: bit A, or D in its place, and F.
constexpr std::uint16_t floor_indicator(bool emergency, bool queueing) {
  return static_cast<std::uint16_t>((emergency ? 0x1000U : 0x8000U) | (queueing ? 0x0400U : 0U));
}

struct FloorMessage {
  FloorMessageType type = FloorMessageType::request;
  bool wants_ack = false;
  std::uint32_t ssrc = 0;  // of the RTCP header

  std::optional<std::uint8_t> priority;
  std::optional<std::uint16_t> duration;  // in seconds
  std::optional<Rejection> rejection;
  std::optional<QueueInfo> queue;
  std::optional<std::string> granted_party;
  std::optional<bool> may_request;
  std::optional<std::uint16_t> sequence;
  std::optional<AckSource> source;
  std::optional<FloorMessageType> acknowledged;
  std::optional<std::uint16_t> indicator;
  std::optional<std::uint32_t> audio_ssrc;

  bool operator==(const FloorMessage&) const = default;
};

// Every floor message in a datagram. Other packets, unknown subtypes, and fields that are unknown or
// malformed are passed over (8.1.4).
std::vector<FloorMessage> read_floor_messages(std::string_view datagram);
std::string write_floor_message(const FloorMessage& message);

}  // namespace mcptt::media
