#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <string>
#include <variant>

#include "stack/base/identity.hpp"
#include "stack/media/floor_message.hpp"

// What a floor participant tells its user.
namespace mcptt::media {

// The user may speak now. A grant in the SDP answer names no duration.
struct FloorGranted {
  std::optional<std::chrono::seconds> duration;
  bool operator==(const FloorGranted&) const = default;
};

// The floor is the user's if they take it up within T132.
struct FloorGrantedFromQueue {
  std::optional<std::chrono::seconds> duration;
  bool operator==(const FloorGrantedFromQueue&) const = default;
};

struct FloorTaken {
  McpttId talker;  // empty when withheld
  bool operator==(const FloorTaken&) const = default;
};

struct FloorIdle {
  bool operator==(const FloorIdle&) const = default;
};

struct FloorDenied {
  DenyCause cause = DenyCause::other;
  std::string phrase;
  bool operator==(const FloorDenied&) const = default;
};

struct FloorQueued {
  std::uint8_t position = QueueInfo::unknown;
  bool operator==(const FloorQueued&) const = default;
};

// Speech that has not been sent yet is to be discarded.
struct FloorRevoked {
  RevokeCause cause = RevokeCause::other;
  bool operator==(const FloorRevoked&) const = default;
};

// The server did not answer a request for the floor, or for the place in its queue.
struct FloorRequestTimedOut {
  bool operator==(const FloorRequestTimedOut&) const = default;
};

using FloorEvent = std::variant<FloorGranted, FloorGrantedFromQueue, FloorTaken, FloorIdle, FloorDenied,
                                FloorQueued, FloorRevoked, FloorRequestTimedOut>;

}  // namespace mcptt::media
