#include "server/registry/watchers.hpp"

#include "server/trace/tracer.hpp"
#include "stack/sip/mcptt_headers.hpp"

namespace mcptt::server {

Watchers::Watchers(const Registry& registry, State state) : registry_(registry), state_(std::move(state)) {
  registry.bindings.listen([this](const McpttId& user) {
    for (const auto& key : keys_of(user)) {
      if (registry_.bindings.find(user, key.client) == nullptr) end(key, "noresource");
    }
  });
  registry.tracer.ask_for_dialogs([this](const McpttId& user) {
    for (const auto& key : keys_of(user)) registry_.tracer.follow(user, by_watcher_.at(key)->dialog_name());
  });
}

void Watchers::add(sip::IncomingRequest request, const Binding& watcher, const McpttId& watched) {
  const Key key{watcher.user, watcher.client, watched};
  auto subscription = sip::Subscription::accept(
      registry_.endpoint, std::move(request), {"mcptt", sip::feature_tags},
      {.state = [this, watched] { return state_(watched); }, .ended = [this, key] { end(key, {}); }});
  if (!subscription) return;
  end(key, "rejected");
  by_watched_.emplace(watched, subscription.get());
  by_watcher_.emplace(key, std::move(subscription));
}

void Watchers::notify(const McpttId& watched) {
  auto entry = by_watched_.lower_bound({watched, nullptr});
  for (; entry != by_watched_.end() && entry->first == watched; ++entry) entry->second->notify();
}

void Watchers::end(const Key& key, std::string_view reason) {
  const auto entry = by_watcher_.extract(key);
  if (!entry) return;
  by_watched_.erase({entry.key().watched, entry.mapped().get()});
  entry.mapped()->terminate(reason);
}

void Watchers::end_unless(const McpttId& watcher, const std::function<bool(const McpttId&)>& allowed) {
  for (const auto& key : keys_of(watcher)) {
    if (!allowed(key.watched)) end(key, "rejected");
  }
}

std::vector<Watchers::Key> Watchers::keys_of(const McpttId& watcher) const {
  std::vector<Key> keys;
  auto entry = by_watcher_.lower_bound({watcher, {}, {}});
  for (; entry != by_watcher_.end() && entry->first.watcher == watcher; ++entry) keys.push_back(entry->first);
  return keys;
}

}  // namespace mcptt::server
