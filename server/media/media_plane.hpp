#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "server/media/media_call.hpp"
#include "server/media/media_counters.hpp"
#include "server/media/standing_ports.hpp"
#include "stack/base/loop.hpp"

namespace mcptt::server {

class ControlTap;

struct MediaPorts {
  std::vector<Host> addresses;
  std::uint16_t first_port = 0;
  std::uint16_t last_port = 0;
  // A group takes three sockets. Fewer are opened when the range has no room for so many.
  std::size_t groups_per_address = 0;
  std::vector<Host> advertised;  // for SDP, in place of each of `addresses`; or empty
  std::uint8_t speech_dscp = 0;
  std::uint8_t floor_dscp = 0;
  bool expects_early_floor = false;  // from a controlling function that we invite
  Stopwatch stopwatch = nullptr;
};

// Relays speech and controls the floor for all calls. It belongs to the signalling loop, outlives every
// MediaCall, StandingPorts and PortGroup, and is made and destroyed while no worker's thread runs.
class MediaPlane {
 public:
  // Opens every socket that it will ever use. With no workers, media runs on the signalling loop.
  static Result<std::unique_ptr<MediaPlane>> open(Loop& signalling, const std::vector<Loop*>& workers,
                                                  const MediaPorts& ports);
  ~MediaPlane();

  bool has_address(Family family) const;
  MediaCall new_call();
  // In a family that has an address.
  StandingPorts new_session(Family family);
  MediaCounters counters() const;
  // From now on, it gets copies of what that user's clients send and are sent. Null ends that.
  void tap(const McpttId& user, const std::shared_ptr<ControlTap>& tap);

 private:
  MediaPlane();
  Result<std::size_t> open_groups(const Host& host, const Host& shown, const MediaPorts& ports);

  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace mcptt::server
