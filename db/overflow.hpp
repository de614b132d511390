#pragma once

#include <list>
#include <unordered_map>

#include "db/change.hpp"

namespace mcptt::db {

// Changes to bindings and aliases for which the queue has no room, in order. Each drops those that it makes
// needless, so this grows with the number of users and not with what they do.
class Overflow {
 public:
  static bool takes(const Change& change);

  // False when an earlier change that still mattered has had to give way.
  bool add(const McpttId& user, Change change);
  Change take_first();

  bool has(const McpttId& user) const { return by_user_.contains(user); }
  bool empty() const { return changes_.empty(); }
  std::size_t size() const { return changes_.size(); }

 private:
  using Place = std::list<Change>::iterator;

  std::list<Change> changes_;
  std::unordered_map<McpttId, std::vector<Place>> by_user_;
};

}  // namespace mcptt::db
