#include "server/registry/bindings.hpp"

#include <algorithm>

namespace mcptt::server {

Origin origin_of(const Binding& binding) { return binding.flow ? Origin(*binding.flow) : binding.identity; }

WallTime end_of(const Binding& binding) {
  return binding.registered_until.value_or(binding.published_until.value_or(WallTime()));
}

Bindings::Bindings(Clock& clock, db::AsyncStore& store, std::vector<Binding> stored)
    : clock_(clock), store_(store) {
  for (auto& binding : stored) insert(std::move(binding));
}

std::vector<const Binding*> Bindings::of(const McpttId& user) const {
  std::vector<const Binding*> bindings;
  if (const auto devices = by_user_.find(user); devices != by_user_.end()) {
    for (const auto& device : devices->second) bindings.push_back(&device.binding);
  }
  return bindings;
}

std::vector<const Binding*> Bindings::at(const Origin& origin) const {
  const auto user = by_origin_.find(origin);
  if (user == by_origin_.end()) return {};
  auto bindings = of(user->second);
  if (bindings.size() > 1)
    std::erase_if(bindings, [&](const Binding* one) { return origin_of(*one) != origin; });
  return bindings;
}

std::vector<const Binding*> Bindings::known_as(const PublicIdentity& identity) const {
  auto bindings = at(identity);
  if (!bindings.empty()) return bindings;
  const auto holders = implicit_.holders_of(identity);
  for (const auto& holder : holders) {
    const auto held = at(holder);
    if (held.empty() || (!bindings.empty() && held.front()->user != bindings.front()->user)) return {};
    bindings.insert(bindings.end(), held.begin(), held.end());
  }
  std::sort(bindings.begin(), bindings.end(),
            [](const Binding* a, const Binding* b) { return a->authorised_at > b->authorised_at; });
  return bindings;
}

const Binding* Bindings::find(const McpttId& user, const ClientId& client) const {
  for (const auto* binding : of(user)) {
    if (binding->client == client) return binding;
  }
  return nullptr;
}

std::vector<const Binding*> Bindings::page(const McpttId& after, std::size_t at_least) const {
  std::vector<const Binding*> bindings;
  for (auto user = by_user_.upper_bound(after); user != by_user_.end() && bindings.size() < at_least;
       ++user) {
    for (const auto& device : user->second) bindings.push_back(&device.binding);
  }
  return bindings;
}

void Bindings::put(Binding binding, db::AsyncStore::WriteDone stored) {
  for (const auto* earlier : at(origin_of(binding))) {
    if (earlier->user != binding.user) remove(*earlier);
  }
  implicit_.remove_from_every_set(binding.identity);
  const McpttId user = binding.user;
  erase(user, binding.client);
  store_.write(db::PutBinding{binding}, std::move(stored));
  insert(std::move(binding));
  announce(user);
}

void Bindings::remove(const Binding& binding, db::AsyncStore::WriteDone stored) {
  const db::DeleteBinding key{binding.user, binding.client};
  store_.write(key, std::move(stored));
  erase(key.user, key.client);
  announce(key.user);
}

void Bindings::remove_user(const McpttId& user) {
  for (const auto* binding : of(user)) remove(*binding);
}

void Bindings::imply(const PublicIdentity& registered, const PublicIdentity& implicit) {
  if (!by_origin_.contains(implicit)) implicit_.add(registered, implicit);
}

void Bindings::insert(Binding binding) {
  by_origin_.insert_or_assign(origin_of(binding), binding.user);
  auto& devices = by_user_[binding.user];
  const auto place = std::find_if(devices.begin(), devices.end(), [&](const Device& other) {
    return other.binding.authorised_at <= binding.authorised_at;
  });
  const WallTime due = std::min(end_of(binding), binding.published_until.value_or(WallTime::max()));
  Device& device = *devices.emplace(place, std::move(binding), clock_);
  device.expiry.start(due - clock_.wall(), [this, &device] { expire(device.binding); });
  ++size_;
}

void Bindings::erase(const McpttId& user, const ClientId& client) {
  const Binding* binding = find(user, client);
  if (binding == nullptr) return;
  const Origin origin = origin_of(*binding);
  auto& devices = by_user_.at(user);
  devices.remove_if([&](const Device& device) { return &device.binding == binding; });
  --size_;
  const auto shares_origin = [&](const Device& device) { return origin_of(device.binding) == origin; };
  if (std::none_of(devices.begin(), devices.end(), shares_origin)) by_origin_.erase(origin);
  if (devices.empty()) by_user_.erase(user);
}

void Bindings::expire(Binding binding) {
  const WallTime now = clock_.wall();
  if (end_of(binding) <= now) return remove(binding);
  if (binding.published_until && *binding.published_until <= now) {
    binding.published_until.reset();
    binding.entity_tag.clear();
    binding.answer_mode.reset();
  }
  put(std::move(binding));
}

void Bindings::announce(const McpttId& user) const {
  for (const auto& listener : listeners_) listener(user);
}

}  // namespace mcptt::server
