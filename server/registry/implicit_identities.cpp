#include "server/registry/implicit_identities.hpp"

namespace mcptt::server {

void ImplicitIdentities::add(const PublicIdentity& registered, const PublicIdentity& implicit) {
  if (implicit == registered) return;
  auto& set = by_registered_[registered];
  if (set.size() == largest_set) return;
  set.insert(implicit);
  by_implicit_[implicit].insert(registered);
}

void ImplicitIdentities::remove(const PublicIdentity& registered, const PublicIdentity& implicit) {
  const auto unlink = [](Index& index, const PublicIdentity& key, const PublicIdentity& member) {
    const auto entry = index.find(key);
    if (entry == index.end()) return;
    entry->second.erase(member);
    if (entry->second.empty()) index.erase(entry);
  };
  unlink(by_registered_, registered, implicit);
  unlink(by_implicit_, implicit, registered);
}

void ImplicitIdentities::remove_set_of(const PublicIdentity& registered) {
  const auto set = by_registered_.extract(registered);
  if (set.empty()) return;
  for (const auto& implicit : set.mapped()) remove(registered, implicit);
}

void ImplicitIdentities::remove_from_every_set(const PublicIdentity& implicit) {
  for (const auto& registered : holders_of(implicit)) remove(registered, implicit);
}

std::vector<PublicIdentity> ImplicitIdentities::holders_of(const PublicIdentity& implicit) const {
  const auto entry = by_implicit_.find(implicit);
  if (entry == by_implicit_.end()) return {};
  return {entry->second.begin(), entry->second.end()};
}

}  // namespace mcptt::server
