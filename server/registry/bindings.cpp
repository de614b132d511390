#include "server/registry/bindings.hpp"

#include <algorithm>

namespace mcptt::server {
namespace {

// As the store does, so that a binding that comes back from there is seen to be the same.
void cut_to_microseconds(Binding& binding) {
  const auto cut = [](WallTime& time) { time = std::chrono::floor<std::chrono::microseconds>(time); };
  cut(binding.authorised_at);
  if (binding.registered_until) cut(*binding.registered_until);
  if (binding.published_until) cut(*binding.published_until);
}

}  // namespace

Origin origin_of(const Binding& binding) { return binding.flow ? Origin(*binding.flow) : binding.identity; }

WallTime end_of(const Binding& binding) {
  return binding.registered_until.value_or(binding.published_until.value_or(WallTime()));
}

Bindings::Bindings(Clock& clock, db::AsyncStore& store, std::vector<Binding> stored)
    : clock_(clock), store_(store) {
  by_user_.reserve(stored.size());
  by_origin_.reserve(stored.size());
  for (auto& binding : stored) insert(std::move(binding));
}

std::vector<const Binding*> Bindings::bindings_of(const Devices& devices) {
  std::vector<const Binding*> bindings;
  bindings.reserve(devices.size());
  for (const auto& device : devices) bindings.push_back(&device.binding);
  return bindings;
}

std::vector<const Binding*> Bindings::of(const McpttId& user) const {
  const auto devices = by_user_.find(user);
  return devices == by_user_.end() ? std::vector<const Binding*>() : bindings_of(devices->second);
}

std::vector<const Binding*> Bindings::at(const Origin& origin) const {
  const auto user = by_origin_.find(origin);
  if (user == by_origin_.end()) return {};
  auto bindings = bindings_of(user->second->second);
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
  for (auto user = in_order_.upper_bound(after); user != in_order_.end() && bindings.size() < at_least;
       ++user) {
    for (const auto& device : (*user)->second) bindings.push_back(&device.binding);
  }
  return bindings;
}

void Bindings::put(Binding binding, db::AsyncStore::WriteDone stored) {
  for (const auto* earlier : at(origin_of(binding))) {
    if (earlier->user != binding.user) remove(*earlier);
  }
  implicit_.remove_from_every_set(binding.identity);
  const McpttId user = binding.user;
  if (cluster_) {
    binding.node = !binding.flow && is_served_elsewhere(user) ? of(user).front()->node : cluster_->own_name;
    cut_to_microseconds(binding);
  }
  erase(user, binding.client);
  store_.write(db::PutBinding{binding, as_of(binding)}, std::move(stored));
  insert(std::move(binding));
  announce(user);
}

void Bindings::remove(const Binding& binding, db::AsyncStore::WriteDone stored) {
  const db::DeleteBinding key{binding.user, binding.client, as_of(binding)};
  store_.write(key, std::move(stored));
  erase(key.user, key.client);
  announce(key.user);
}

// A log-on is stamped later than any binding that this node knows of, whatever its clock says.
WallTime Bindings::as_of(const Binding& binding) const {
  return cluster_ ? binding.authorised_at : db::whenever;
}

void Bindings::remove_user(const McpttId& user) {
  for (const auto* binding : of(user)) remove(*binding);
}

bool Bindings::is_served_elsewhere(const McpttId& user) const {
  if (!cluster_) return false;
  const auto devices = by_user_.find(user);
  return devices != by_user_.end() && cluster_->is_another_in_service(devices->second.front().binding.node);
}

bool Bindings::adopt(const McpttId& user) {
  const auto devices = by_user_.find(user);
  if (devices == by_user_.end() || devices->second.front().binding.node == cluster_->own_name) return false;
  for (auto& device : devices->second) device.binding.node = cluster_->own_name;
  store_.write(db::MoveBindings{user, cluster_->own_name}, {});
  return true;
}

void Bindings::mirror(const McpttId& user, std::vector<Binding> stored) {
  bool changed = false;
  for (const auto* held : of(user)) {
    if (std::erase(stored, *held) > 0) continue;
    erase(user, ClientId(held->client));
    changed = true;
  }
  for (auto& binding : stored) {
    implicit_.remove_from_every_set(binding.identity);
    insert(std::move(binding));
  }
  if (changed || !stored.empty()) announce(user);
}

void Bindings::imply(const PublicIdentity& registered, const PublicIdentity& implicit) {
  if (!by_origin_.contains(implicit)) implicit_.add(registered, implicit);
}

void Bindings::insert(Binding binding) {
  const auto [user, is_new] = by_user_.try_emplace(binding.user);
  if (is_new) in_order_.insert(in_order_.end(), &*user);  // the store gives them in order
  by_origin_.insert_or_assign(origin_of(binding), &*user);
  auto& devices = user->second;
  const auto place = std::find_if(devices.begin(), devices.end(), [&](const Device& other) {
    return other.binding.authorised_at <= binding.authorised_at;
  });
  const WallTime due = std::min(end_of(binding), binding.published_until.value_or(WallTime::max()));
  Device& device = *devices.emplace(place, std::move(binding), clock_);
  device.expiry.start(due - clock_.wall(), [this, &device] { on_due(device.binding); });
  ++size_;
}

void Bindings::erase(const McpttId& user, const ClientId& client) {
  const Binding* binding = find(user, client);
  if (binding == nullptr) return;
  const Origin origin = origin_of(*binding);
  const auto entry = by_user_.find(user);
  auto& devices = entry->second;
  devices.remove_if([&](const Device& device) { return &device.binding == binding; });
  --size_;
  const auto shares_origin = [&](const Device& device) { return origin_of(device.binding) == origin; };
  // News of the origin's next user may have come first.
  const auto speaker = by_origin_.find(origin);
  if (speaker != by_origin_.end() && speaker->second == &*entry &&
      std::ranges::none_of(devices, shares_origin))
    by_origin_.erase(speaker);
  if (!devices.empty()) return;
  in_order_.erase(&*entry);
  by_user_.erase(entry);
}

// In a cluster this node's copy may be out of date: another may have refreshed the binding, or adopted its
// user.
void Bindings::on_due(const Binding& binding) {
  constexpr Duration retry = 5s;
  if (!cluster_) return expire(binding);
  if (!store_.is_up()) return look_again(binding, retry);
  if (is_served_elsewhere(binding.user)) {  // that node stores what comes of it
    const McpttId user = binding.user;
    if (const auto left = end_of(binding) - clock_.wall(); left > 0s) return look_again(binding, left);
    erase(user, ClientId(binding.client));
    if (on_copy_dropped_) on_copy_dropped_(user);
    return announce(user);
  }
  store_.hear_news([this, binding, retry](const Result<>& confirmed) {
    const Binding* held = find(binding.user, binding.client);
    if (held == nullptr || end_of(*held) != end_of(binding) ||
        held->published_until != binding.published_until)
      return;
    confirmed && !is_served_elsewhere(binding.user) ? expire(*held) : look_again(*held, retry);
  });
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

void Bindings::look_again(const Binding& binding, Duration after) {
  for (auto& device : by_user_.at(binding.user)) {
    if (device.binding.client == binding.client)
      device.expiry.start(after, [this, &device] { on_due(device.binding); });
  }
}

void Bindings::announce(const McpttId& user) const {
  for (const auto& listener : listeners_) listener(user);
}

}  // namespace mcptt::server
