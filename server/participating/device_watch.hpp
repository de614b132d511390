#pragma once

#include "server/registry/registry.hpp"
#include "stack/sip/session.hpp"

namespace mcptt::server {

// A standalone client can be reached only down its flow. A dialog follows it to a new one, but does not wait
// long.
class DeviceWatch {
 public:
  DeviceWatch(Clock& clock, const Binding& device) : flow_(device.flow), wait_(clock) {}

  // After a change to the user's bindings or connections. `device` is null when it has no binding any more.
  void check(const Registry& registry, const Binding* device, sip::Session& dialog,
             std::function<void()> lost);
  // Where the device's own packets come from, if its signalling tells.
  std::optional<Host> host() const { return flow_ ? std::optional(flow_->remote.host) : std::nullopt; }

 private:
  std::optional<Flow> flow_;
  Timer wait_;
};

}  // namespace mcptt::server
