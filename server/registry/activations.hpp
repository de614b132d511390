#pragma once

#include <span>
#include <unordered_map>
#include <vector>

#include "db/activation.hpp"
#include "db/async_store.hpp"

namespace mcptt::server {

using db::Activation;

// Who holds which functional alias. Every change goes on to the store. A span lasts until the next change.
class Activations {
 public:
  Activations(db::AsyncStore& store, const std::vector<Activation>& stored);

  // The longest held first.
  std::span<const Activation> holders_of(const FunctionalAlias& alias) const;
  std::span<const Activation> of(const McpttId& user) const;
  bool holds(const McpttId& user, const FunctionalAlias& alias) const;
  std::vector<McpttId> users() const;
  std::size_t size() const { return size_; }

  // Replaces all that the user holds. The store may yet find that others have filled an alias to its limit.
  using Limits = std::map<FunctionalAlias, std::size_t>;
  void set(const McpttId& user, std::vector<Activation> held, Limits limits, WallTime now,
           db::AsyncStore::WriteDone stored);
  void remove(const Activation& activation);
  // Takes what the store has, and writes nothing. False when that is no change.
  bool mirror(const McpttId& user, const std::vector<Activation>& held);

 private:
  void insert(const Activation& activation);

  db::AsyncStore& store_;
  std::unordered_map<FunctionalAlias, std::vector<Activation>> by_alias_;
  std::unordered_map<McpttId, std::vector<Activation>> by_user_;
  std::size_t size_ = 0;
};

}  // namespace mcptt::server
