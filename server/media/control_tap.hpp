#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <string>
#include <unordered_map>

#include "stack/base/identity.hpp"
#include "stack/base/loop.hpp"

namespace mcptt::server {

// A datagram of floor control or session control between the server and a client, in clear.
struct ControlDatagram {
  WallTime time;
  bool sent = false;
  Address local;
  Address remote;
  std::string label;  // what call control has named its call; may be empty
  std::string bytes;
};

// Carries copies of one user's control datagrams from the workers to the signalling loop.
class ControlTap : public std::enable_shared_from_this<ControlTap> {
 public:
  using Receiver = std::function<void(const ControlDatagram&)>;

  // `lost` counts those that found too many waiting.
  ControlTap(Loop& signalling, std::shared_ptr<std::atomic<std::uint64_t>> lost, Receiver receiver)
      : signalling_(signalling), lost_(std::move(lost)), receiver_(std::move(receiver)) {}

  // From any worker.
  void take(ControlDatagram datagram);

 private:
  Loop& signalling_;
  std::shared_ptr<std::atomic<std::uint64_t>> lost_;
  Receiver receiver_;
  std::atomic<std::size_t> octets_waiting_ = 0;
};

// One worker's.
using ControlTaps = std::unordered_map<McpttId, std::shared_ptr<ControlTap>>;

}  // namespace mcptt::server
