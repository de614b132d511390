#include "server/registry/directory.hpp"

namespace mcptt::server {

const policy::Profile* Directory::profile(const McpttId& user) const {
  const auto found = profiles_.find(user);
  return found == profiles_.end() ? nullptr : &found->second;
}

const ClientId* Directory::designated_device(const McpttId& user) const {
  const auto found = designated_.find(user);
  return found == designated_.end() ? nullptr : &found->second;
}

std::vector<McpttId> Directory::all_users() const {
  std::vector<McpttId> users;
  users.reserve(profiles_.size());
  for (const auto& [user, profile] : profiles_) users.push_back(user);
  return users;
}

void Directory::put(policy::Profile profile) {
  McpttId user = profile.id;
  profiles_.insert_or_assign(std::move(user), std::move(profile));
}

void Directory::remove(const McpttId& user) {
  profiles_.erase(user);
  designated_.erase(user);
}

void Directory::designate(const McpttId& user, const std::optional<ClientId>& client) {
  if (client) {
    designated_.insert_or_assign(user, *client);
  } else {
    designated_.erase(user);
  }
}

}  // namespace mcptt::server
