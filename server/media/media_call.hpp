#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "server/media/call_description.hpp"
#include "server/media/port_pool.hpp"
#include "stack/base/result.hpp"

namespace mcptt::server {

class StandingPorts;

// Call control's hold on one call's media, for use on the signalling loop. Destroying it ends the media.
class MediaCall {
 public:
  MediaCall(WorkerLink& link, std::uint64_t id) : link_(&link), id_(id) {}
  MediaCall(MediaCall&& other) noexcept;
  MediaCall& operator=(MediaCall&& other) noexcept;
  ~MediaCall();

  // Ports for one leg of this call. Fails only when the server has no media address of that family.
  Result<PortGroup> reserve(Family family);
  // The same for a leg to another server's RTP port, in a family that has an address; see PortPool.
  std::optional<PortGroup> reserve_towards(const Address& server);
  // A pre-established session's ports. If this comes first, the call goes to that session's worker.
  PortGroup borrow(const StandingPorts& session);

  // Once, when the callee has answered, with ports that this call reserved or borrowed. `inactive` runs on
  // the signalling loop whenever T4 expires, never after this object is gone, and may destroy it.
  void start(const PortGroup& caller_ports, const PortGroup& callee_ports, CallDescription description,
             std::function<void()> inactive);
  // After a new offer and answer in a call that has started. The leg keeps its ports.
  void update(media::Side side, LegDescription description);
  // May also come before start().
  void set_emergency(media::Side side, bool emergency);
  // An implicit floor request, in a call that has started.
  void request_floor(media::Side side);
  // In place of the description's. A session's ports have a label of their own.
  void label(std::string call) const;

 private:
  bool started() const { return inactive_ != nullptr; }
  void end();

  WorkerLink* link_;
  std::uint64_t id_;
  bool placed_ = false;  // it has ports, and so stays on its worker
  media::PerSide<bool> emergency_{};
  std::shared_ptr<std::function<void()>> inactive_;  // the worker holds it weakly
};

}  // namespace mcptt::server
