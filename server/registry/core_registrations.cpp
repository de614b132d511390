#include "server/registry/core_registrations.hpp"

namespace mcptt::server {

void CoreRegistrations::note(const PublicIdentity& identity, std::string route,
                             std::optional<std::string> sharing_token, std::uint32_t seconds) {
  if (seconds == 0) return forget(identity);
  Entry& entry = entries_.try_emplace(identity, clock_).first->second;
  entry.route = std::move(route);
  entry.sharing_token = std::move(sharing_token);
  entry.until = clock_.wall() + std::chrono::seconds(seconds);
  entry.expiry.start(std::chrono::seconds(seconds), [this, identity] { forget(identity); });
}

void CoreRegistrations::associate(const PublicIdentity& identity,
                                  const std::vector<PublicIdentity>& implicit) {
  if (!has(identity)) return;
  bindings_.implicit_identities().remove_set_of(identity);
  for (const auto& one : implicit) bindings_.imply(identity, one);
}

void CoreRegistrations::forget(const PublicIdentity& identity) {
  bindings_.implicit_identities().remove_set_of(identity);
  bindings_.implicit_identities().remove_from_every_set(identity);
  entries_.erase(identity);
}

PublicIdentity CoreRegistrations::identity_to_bind(const PublicIdentity& asserted,
                                                   const McpttId& user) const {
  const auto holders = bindings_.implicit_identities().holders_of(asserted);
  if (holders.size() != 1 || has(asserted)) return asserted;
  const auto devices = bindings_.at(holders.front());
  return devices.empty() || devices.front()->user == user ? holders.front() : asserted;
}

void CoreRegistrations::apply_to(db::Binding& binding) const {
  const auto entry = entries_.find(binding.identity);
  if (entry == entries_.end()) return;
  binding.route = entry->second.route;
  binding.sharing_token = entry->second.sharing_token;
  binding.registered_until = entry->second.until;
}

}  // namespace mcptt::server
