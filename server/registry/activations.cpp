#include "server/registry/activations.hpp"

#include <algorithm>

namespace mcptt::server {

Activations::Activations(db::AsyncStore& store, const std::vector<Activation>& stored) : store_(store) {
  for (const auto& activation : stored) insert(activation);
}

std::span<const Activation> Activations::holders_of(const FunctionalAlias& alias) const {
  const auto entry = by_alias_.find(alias);
  return entry == by_alias_.end() ? std::span<const Activation>() : entry->second;
}

std::span<const Activation> Activations::of(const McpttId& user) const {
  const auto entry = by_user_.find(user);
  return entry == by_user_.end() ? std::span<const Activation>() : entry->second;
}

bool Activations::holds(const McpttId& user, const FunctionalAlias& alias) const {
  const auto held = of(user);
  return std::any_of(held.begin(), held.end(), [&](const Activation& one) { return one.alias == alias; });
}

std::vector<McpttId> Activations::users() const {
  std::vector<McpttId> all;
  all.reserve(by_user_.size());
  for (const auto& [user, held] : by_user_) all.push_back(user);
  return all;
}

void Activations::set(const McpttId& user, std::vector<Activation> held, Limits limits, WallTime now,
                      db::AsyncStore::WriteDone stored) {
  WallTime as_of = store_.is_shared() ? now : db::whenever;
  for (const auto& known : of(user)) as_of = std::max(as_of, known.since);  // another clock may be ahead
  mirror(user, held);
  store_.write(db::PutActivations{user, std::move(held), std::move(limits), as_of}, std::move(stored));
}

void Activations::remove(const Activation& activation) {
  const db::DeleteActivation key{activation.user, activation.alias, activation.since};
  std::vector<Activation> held(of(key.user).begin(), of(key.user).end());
  std::erase_if(held, [&](const Activation& one) { return one.alias == key.alias; });
  mirror(key.user, held);
  store_.write(key, {});
}

bool Activations::mirror(const McpttId& user, const std::vector<Activation>& held) {
  if (std::ranges::is_permutation(of(user), held)) return false;
  for (const auto& old : of(user)) {
    const auto holders = by_alias_.find(old.alias);
    size_ -= std::erase(holders->second, old);
    if (holders->second.empty()) by_alias_.erase(holders);
  }
  by_user_.erase(user);
  for (const auto& activation : held) insert(activation);
  return true;
}

void Activations::insert(const Activation& activation) {
  auto& holders = by_alias_[activation.alias];
  const auto earlier = [](const Activation& a, const Activation& b) { return a.since < b.since; };
  holders.insert(std::upper_bound(holders.begin(), holders.end(), activation, earlier), activation);
  by_user_[activation.user].push_back(activation);
  ++size_;
}

}  // namespace mcptt::server
