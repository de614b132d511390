#include "server/registry/core_registrations.hpp"

namespace mcptt::server {

void CoreRegistrations::note(const PublicIdentity& identity, std::string route, std::uint32_t seconds) {
  entries_.erase(identity);
  if (seconds == 0) return;
  Entry& entry = entries_.try_emplace(identity, clock_).first->second;
  entry.route = std::move(route);
  entry.until = clock_.wall() + std::chrono::seconds(seconds);
  entry.expiry.start(std::chrono::seconds(seconds), [this, identity] { entries_.erase(identity); });
}

void CoreRegistrations::apply_to(db::Binding& binding) const {
  const auto entry = entries_.find(binding.identity);
  if (entry == entries_.end()) return;
  binding.route = entry->second.route;
  binding.registered_until = entry->second.until;
}

}  // namespace mcptt::server
