#include "server/registry/directory.hpp"

namespace mcptt::server {

const policy::Profile* Directory::profile(const McpttId& user) const {
  const auto found = profiles_.find(user);
  return found == profiles_.end() ? nullptr : &*found;
}

const ClientId* Directory::designated_device(const McpttId& user) const {
  const auto found = designated_.find(user);
  return found == designated_.end() ? nullptr : &found->second;
}

std::vector<McpttId> Directory::all_users() const {
  std::vector<McpttId> users;
  users.reserve(profiles_.size());
  for (const auto& profile : profiles_) users.push_back(profile.id);
  return users;
}

void Directory::put(policy::Profile profile) {
  const auto old = profiles_.find(profile.id);
  if (old == profiles_.end()) {
    profiles_.insert(std::move(profile));
    return;
  }
  auto place = profiles_.extract(old);  // the profile keeps its address
  place.value() = std::move(profile);
  profiles_.insert(std::move(place));
}

void Directory::remove(const McpttId& user) {
  if (const auto found = profiles_.find(user); found != profiles_.end()) profiles_.erase(found);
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
