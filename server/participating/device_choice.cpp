#include "server/participating/device_choice.hpp"

#include <algorithm>

namespace mcptt::server {
namespace {

std::optional<Path> protected_path_to(const Registry& registry, const Binding& device) {
  auto path = registry.keys.can_serve(device) ? registry.access.path_to(device) : std::nullopt;
  if (path) path->protection = registry.keys.of(device);
  return path;
}

}  // namespace

std::vector<ReachableDevice> reachable_devices(const Registry& registry, const McpttId& user) {
  std::vector<ReachableDevice> devices;
  for (const auto* binding : registry.bindings.of(user)) {
    auto path = protected_path_to(registry, *binding);
    // One request reaches all the devices of a public identity, since the core forks it.
    const auto same_origin = [&](const ReachableDevice& other) {
      return origin_of(*other.binding) == origin_of(*binding);
    };
    if (path && std::none_of(devices.begin(), devices.end(), same_origin))
      devices.push_back({binding, std::move(*path)});
  }
  return devices;
}

std::vector<ReachableDevice> only_device(const Registry& registry, const McpttId& user,
                                         const ClientId& client) {
  const Binding* binding = registry.bindings.find(user, client);
  auto path = binding != nullptr ? protected_path_to(registry, *binding) : std::nullopt;
  if (!path) return {};
  return {{binding, std::move(*path)}};
}

std::vector<ReachableDevice> devices_for_calls(const Registry& registry, const McpttId& user) {
  if (const ClientId* designated = registry.directory.designated_device(user)) {
    if (auto device = only_device(registry, user, *designated); !device.empty()) return device;
  }
  return reachable_devices(registry, user);
}

}  // namespace mcptt::server
