#include "server/participating/grants.hpp"

#include <algorithm>

namespace mcptt::server {

std::uint64_t Grants::add(const McpttId& caller, Grant grant) {
  auto& entries = by_caller_[caller];
  Entry& entry = entries.emplace_front(std::move(grant), clock_);
  entry.number = ++added_;
  entry.expiry.start(settings_.calls.grant_lifetime,
                     [this, caller, number = added_] { withdraw(caller, number); });
  ++size_;
  while (entries.size() > settings_.limits.grants_per_user) {
    // An earlier grant for the same call gives way before any other.
    const auto twin = std::find_if(entries.rbegin(), entries.rend(), [&](const Entry& other) {
      return &other != &entry && other.grant.kind == entry.grant.kind &&
             other.grant.target == entry.grant.target;
    });
    withdraw(caller, (twin != entries.rend() ? *twin : entries.back()).number);
  }
  return added_;
}

void Grants::withdraw(const McpttId& caller, std::uint64_t number) {
  remove_if(caller, [&](const Entry& entry) { return entry.number == number; });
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
  remove_if(caller,
            [&](const Entry& entry) { return entry.grant.kind == kind && entry.grant.target == target; });
}

void Grants::remove_if(const McpttId& caller, const std::function<bool(const Entry&)>& matches) {
  const auto entries = by_caller_.find(caller);
  if (entries == by_caller_.end()) return;
  size_ -= entries->second.remove_if(matches);
  if (entries->second.empty()) by_caller_.erase(entries);
}

}  // namespace mcptt::server
