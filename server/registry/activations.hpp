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

  // Replaces all that the user holds.
  void set(const McpttId& user, std::vector<Activation> held, db::AsyncStore::WriteDone stored = {});

 private:
  void insert(const Activation& activation);

  db::AsyncStore& store_;
  std::unordered_map<FunctionalAlias, std::vector<Activation>> by_alias_;
  std::unordered_map<McpttId, std::vector<Activation>> by_user_;
  std::size_t size_ = 0;
};

}  // namespace mcptt::server
