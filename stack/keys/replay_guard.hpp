#pragma once

#include "stack/base/clock.hpp"
#include "stack/keys/shared_key.hpp"

namespace mcptt::keys {

// The keys that have been accepted, for as long as their messages could still pass as fresh.
class ReplayGuard {
 public:
  bool has_seen(const SharedKey& key) const;
  void note(const SharedKey& key, WallTime now);
};

}  // namespace mcptt::keys
