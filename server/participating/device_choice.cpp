#include "server/participating/device_choice.hpp"

#include <algorithm>

namespace mcptt::server {

std::vector<ReachableDevice> devices_for_calls(const Registry& registry, const McpttId& user) {
  const ClientId* designated = registry.directory.designated_device(user);
  std::vector<ReachableDevice> devices;
  for (const auto* binding : registry.bindings.of(user)) {
    auto path = registry.access.path_to(*binding);
    if (!path) continue;
    if (designated != nullptr && binding->client == *designated) return {{binding, std::move(*path)}};
    // One request reaches all the devices of a public identity, since the core forks it.
    const auto same_origin = [&](const ReachableDevice& other) {
      return origin_of(*other.binding) == origin_of(*binding);
    };
    if (std::none_of(devices.begin(), devices.end(), same_origin))
      devices.push_back({binding, std::move(*path)});
  }
  return devices;
}

}  // namespace mcptt::server
