#pragma once

#include <functional>
#include <map>
#include <memory>
#include <set>
#include <tuple>

#include "server/registry/registry.hpp"
#include "stack/sip/subscription.hpp"

namespace mcptt::server {

// The subscriptions to one event package. A device has one for each user that it watches, and loses them with
// its binding.
class Watchers {
 public:
  // The body of a NOTIFY about `user`.
  using State = std::function<sip::Draft(const McpttId& user)>;

  Watchers(const Registry& registry, State state);

  void add(sip::IncomingRequest request, const Binding& watcher, const McpttId& watched);
  void notify(const McpttId& watched);
  // Ends those of the watcher's subscriptions that are no longer allowed.
  void end_unless(const McpttId& watcher, const std::function<bool(const McpttId& watched)>& allowed);
  std::size_t size() const { return by_watcher_.size(); }

 private:
  struct Key {
    McpttId watcher;
    ClientId client;
    McpttId watched;
    auto operator<=>(const Key&) const = default;
  };

  void end(const Key& key, std::string_view reason);
  std::vector<Key> keys_of(const McpttId& watcher) const;

  const Registry& registry_;
  State state_;
  std::map<Key, std::shared_ptr<sip::Subscription>> by_watcher_;
  std::set<std::pair<McpttId, sip::Subscription*>> by_watched_;
};

}  // namespace mcptt::server
