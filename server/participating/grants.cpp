#include "server/participating/grants.hpp"

namespace mcptt::server {

void Grants::add(const McpttId& caller, Grant grant) {
  remove(caller, grant.kind, grant.target);
  auto& entries = by_caller_[caller];
  Entry& entry = entries.emplace_back(std::move(grant), clock_);
  entry.expiry.start(
      settings_.calls.grant_lifetime,
      [this, caller, kind = entry.grant.kind, target = entry.grant.target] { remove(caller, kind, target); });
  ++size_;
  if (entries.size() <= settings_.limits.grants_per_user) return;
  entries.pop_front();
  --size_;
}

const Grant* Grants::find(const McpttId& caller, Grant::Kind kind, const McpttId& target) const {
  const auto entries = by_caller_.find(caller);
  if (entries == by_caller_.end()) return nullptr;
  for (const auto& entry : entries->second) {
    if (entry.grant.kind == kind && entry.grant.target == target) return &entry.grant;
  }
  return nullptr;
}

void Grants::remove(const McpttId& caller, Grant::Kind kind, const McpttId& target) {
  const Grant* grant = find(caller, kind, target);
  if (grant == nullptr) return;
  const auto entries = by_caller_.find(caller);
  size_ -= entries->second.remove_if([&](const Entry& entry) { return &entry.grant == grant; });
  if (entries->second.empty()) by_caller_.erase(entries);
}

}  // namespace mcptt::server
