#pragma once

#include <functional>

#include "stack/base/growing_pauses.hpp"
#include "stack/base/loop.hpp"
#include "stack/keys/key_ring.hpp"

namespace mcptt::keys {

// Fetches one identity's keys for the time around `now`. `done` is called once, later, on the asking loop.
using KeysFetched = std::function<void(Result<std::shared_ptr<const KeyRing>>)>;
using KeySource = std::function<void(WallTime now, KeysFetched done)>;

// Keeps a ring that is good for the present: it fetches at first, again before the keys run out, and again
// after a failure.
class KeyKeeper {
 public:
  // Told after each attempt. After a failure the earlier ring stays.
  using Listener = std::function<void(const Result<>& outcome)>;
  KeyKeeper(Loop& loop, KeySource source, Listener listener);

  // Now, unless an attempt is under way.
  void fetch();
  // Null until the first success.
  const std::shared_ptr<const KeyRing>& ring() const { return ring_; }

 private:
  void take(const Result<std::shared_ptr<const KeyRing>>& fetched);
  Duration pause_before_renewal();

  Loop& loop_;
  KeySource source_;
  Listener listener_;
  std::shared_ptr<const KeyRing> ring_;
  GrowingPauses pauses_;
  Timer next_attempt_;
  // Set during an attempt, whose `done` holds it weakly and so cannot reach a keeper that is gone.
  std::shared_ptr<KeyKeeper*> attempt_;
};

}  // namespace mcptt::keys
