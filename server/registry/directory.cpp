#include "server/registry/directory.hpp"

namespace mcptt::server {

const policy::Profile* Directory::profile(const McpttId& user) const {
  const auto found = profiles_.find(user);
  return found == profiles_.end() ? nullptr : found->profile.get();
}

const ClientId* Directory::designated_device(const McpttId& user) const {
  const auto found = designated_.find(user);
  return found == designated_.end() ? nullptr : &found->second;
}

std::vector<McpttId> Directory::all_users() const {
  std::vector<McpttId> users;
  users.reserve(profiles_.size());
  for (const auto& slot : profiles_) users.push_back(slot.profile->id);
  return users;
}

void Directory::put(policy::Profile profile) {
  if (const auto old = profiles_.find(profile.id); old != profiles_.end()) {
    *old->profile = std::move(profile);  // the profile keeps its address
    return;
  }
  const std::size_t hash = ById()(profile.id);
  profiles_.insert(Slot{hash, std::make_unique<policy::Profile>(std::move(profile))});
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
