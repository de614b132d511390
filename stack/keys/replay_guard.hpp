#pragma once

#include <deque>
#include <set>
#include <string>

#include "stack/base/clock.hpp"
#include "stack/keys/shared_key.hpp"

namespace mcptt::keys {

// The keys that have been accepted, for as long as their messages could still pass as fresh.
class ReplayGuard {
 public:
  bool has_seen(const SharedKey& key) const;
  void note(const SharedKey& key, WallTime now);
  std::size_t size() const { return seen_.size(); }

 private:
  struct Noted {
    WallTime at;
    std::string digest;
  };

  // Digests of the keys, not their IDs: those are short enough for two users to pick the same.
  std::set<std::string> seen_;
  std::deque<Noted> oldest_first_;
};

}  // namespace mcptt::keys
