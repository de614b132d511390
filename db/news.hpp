#pragma once

#include <optional>
#include <string>
#include <vector>

#include "db/activation.hpp"
#include "db/binding.hpp"

// How the nodes of a cluster learn of each other's writes: as the present state of whatever has changed.
namespace mcptt::db {

// Its key is `name`.
struct NodeEntry {
  std::string name;
  std::string uri;  // where the other nodes send it SIP

  bool operator==(const NodeEntry&) const = default;
};

struct ProfileNews {
  McpttId user;
  std::optional<std::string> xml;  // nothing once it is deleted
  std::optional<ClientId> designated;

  bool operator==(const ProfileNews&) const = default;
};

// All that a user has of both.
struct DeviceNews {
  McpttId user;
  std::vector<Binding> bindings;
  std::vector<Activation> activations;

  bool operator==(const DeviceNews&) const = default;
};

// To be applied in the order of its members.
struct News {
  std::optional<std::vector<NodeEntry>> nodes;  // all of them, if any has changed
  std::optional<std::string> service_configuration;
  std::vector<ProfileNews> profiles;
  std::vector<DeviceNews> devices;
  bool more = false;  // it was cut short, and there is more to be had at once

  bool empty() const { return !nodes && !service_configuration && profiles.empty() && devices.empty(); }
  bool operator==(const News&) const = default;
};

}  // namespace mcptt::db
