#pragma once

#include <vector>

#include "server/registry/registry.hpp"

namespace mcptt::server {

struct ReachableDevice {
  const Binding* binding = nullptr;
  Path path;
};

// The latest authorised first.
std::vector<ReachableDevice> reachable_devices(const Registry& registry, const McpttId& user);
// That one, or none when it cannot be reached.
std::vector<ReachableDevice> only_device(const Registry& registry, const McpttId& user,
                                         const ClientId& client);

// TS 23.379 10.7.2.2.1 step 7 and 10.15.3 step 5: the designated device alone, if it can be reached;
// otherwise all that can.
std::vector<ReachableDevice> devices_for_calls(const Registry& registry, const McpttId& user);

}  // namespace mcptt::server
