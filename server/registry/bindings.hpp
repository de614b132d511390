#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <functional>
#include <list>
#include <set>
#include <unordered_map>
#include <variant>
#include <vector>

#include "db/async_store.hpp"
#include "db/binding.hpp"
#include "server/registry/implicit_identities.hpp"

namespace mcptt::server {

using db::Binding;

// What shows who sent a request: its flow, or behind an IMS core the identity that the core asserts.
using Origin = std::variant<Flow, PublicIdentity>;
Origin origin_of(const Binding& binding);

// When the binding ends unless it is refreshed. A registration bounds whatever was published during it.
WallTime end_of(const Binding& binding);

// Who is authorised on which device (TS 24.379 7.3). Every change goes on to the store. An origin speaks for
// one user at a time. A pointer from here lasts until the next change.
class Bindings {
 public:
  using Listener = std::function<void(const McpttId& user)>;

  Bindings(Clock& clock, db::AsyncStore& store, std::vector<Binding> stored);

  // The latest authorised first.
  std::vector<const Binding*> of(const McpttId& user) const;
  std::vector<const Binding*> at(const Origin& origin) const;
  // Those at the identity, or else at the ones that it is implicitly registered with. An identity that is
  // shared with anyone else speaks for nobody.
  std::vector<const Binding*> known_as(const PublicIdentity& identity) const;
  const Binding* find(const McpttId& user, const ClientId& client) const;
  // Whole users, in order, from the one after `after` until there are `at_least` bindings.
  std::vector<const Binding*> page(const McpttId& after, std::size_t at_least) const;
  std::size_t size() const { return size_; }

  // Replaces that device's binding, and those of any other user at the same origin.
  void put(Binding binding, db::AsyncStore::WriteDone stored = {});
  void remove(const Binding& binding, db::AsyncStore::WriteDone stored = {});
  void remove_user(const McpttId& user);

  // In a cluster, a user's bindings name the node that serves that user, and only that node ends them by
  // itself.
  struct Cluster {
    std::string own_name;
    std::function<bool(const std::string& node)> is_another_in_service;
  };
  void join(Cluster cluster) { cluster_ = std::move(cluster); }
  bool in_cluster() const { return cluster_.has_value(); }
  bool is_served_elsewhere(const McpttId& user) const;
  // Makes this the node of the user's bindings. False when it was already, or there are none.
  bool adopt(const McpttId& user);
  // Takes what the store has, and writes nothing.
  void mirror(const McpttId& user, std::vector<Binding> stored);

  // An identity that has bindings of its own is never another's. Implicit identities are not stored.
  void imply(const PublicIdentity& registered, const PublicIdentity& implicit);
  ImplicitIdentities& implicit_identities() { return implicit_; }

  // Told after each change to a user's bindings.
  void listen(Listener listener) { listeners_.push_back(std::move(listener)); }
  // Told before the others when the copy of another node's binding has run out. The binding itself may have
  // been refreshed, so nothing that follows from this may be stored.
  void on_copy_dropped(Listener listener) { on_copy_dropped_ = std::move(listener); }

 private:
  struct Device {
    Device(Binding bound, Clock& clock) : binding(std::move(bound)), expiry(clock) {}
    Binding binding;
    Timer expiry;
  };

  using Devices = std::list<Device>;
  using User = std::pair<const McpttId, Devices>;

  struct ById {
    using is_transparent = void;  // NOLINT(readability-identifier-naming): the standard library's
    static const McpttId& id(const McpttId& user) { return user; }
    static const McpttId& id(const User* user) { return user->first; }
    bool operator()(const auto& one, const auto& other) const { return id(one) < id(other); }
  };

  static std::vector<const Binding*> bindings_of(const Devices& devices);
  WallTime as_of(const Binding& binding) const;
  void insert(Binding binding);
  void erase(const McpttId& user, const ClientId& client);
  void expire(Binding binding);
  void on_due(const Binding& binding);
  void look_again(const Binding& binding, Duration after);
  void announce(const McpttId& user) const;

  Clock& clock_;
  db::AsyncStore& store_;
  std::unordered_map<McpttId, Devices> by_user_;
  boost::unordered_flat_map<Origin, const User*, std::hash<Origin>> by_origin_;
  // For page() alone. Among a million users, each search of a tree misses the cache about twenty times.
  std::set<const User*, ById> in_order_;
  ImplicitIdentities implicit_;
  std::size_t size_ = 0;
  std::vector<Listener> listeners_;
  Listener on_copy_dropped_;
  std::optional<Cluster> cluster_;
};

}  // namespace mcptt::server
