#include "server/participating/device_watch.hpp"

namespace mcptt::server {

void DeviceWatch::check(const Registry& registry, const Binding* device, sip::Session& dialog,
                        std::function<void()> lost) {
  constexpr Duration wait_for_new_connection = 10s;
  if (!flow_) return;
  if (device != nullptr && device->flow && device->flow != flow_) {
    flow_ = device->flow;
    dialog.follow(*flow_);
    wait_.stop();
  } else if (!registry.endpoint.transport().is_open(*flow_) && !wait_.running()) {
    wait_.start(wait_for_new_connection, std::move(lost));
  }
}

}  // namespace mcptt::server
