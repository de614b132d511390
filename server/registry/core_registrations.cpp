#include "server/registry/core_registrations.hpp"

namespace mcptt::server {

void CoreRegistrations::note(const PublicIdentity& identity, std::string route,
                             std::optional<std::string> sharing_token, std::uint32_t seconds) {
  entries_.erase(identity);
  if (seconds == 0) return;
  Entry& entry = entries_.try_emplace(identity, clock_).first->second;
  entry.route = std::move(route);
  entry.sharing_token = std::move(sharing_token);
  entry.until = clock_.wall() + std::chrono::seconds(seconds);
  entry.expiry.start(std::chrono::seconds(seconds), [this, identity] { entries_.erase(identity); });
}

void CoreRegistrations::apply_to(db::Binding& binding) const {
  const auto entry = entries_.find(binding.identity);
  if (entry == entries_.end()) return;
  binding.route = entry->second.route;
  binding.sharing_token = entry->second.sharing_token;
  binding.registered_until = entry->second.until;
}

}  // namespace mcptt::server
