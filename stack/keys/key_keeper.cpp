#include "stack/keys/key_keeper.hpp"

#include <algorithm>

namespace mcptt::keys {

KeyKeeper::KeyKeeper(Loop& loop, KeySource source, Listener listener)
    : loop_(loop), source_(std::move(source)), listener_(std::move(listener)), next_attempt_(loop.clock()) {
  next_attempt_.start(0s, [this] { fetch(); });
}

void KeyKeeper::fetch() {
  if (attempt_) return;
  next_attempt_.stop();
  attempt_ = std::make_shared<KeyKeeper*>(this);
  source_(loop_.clock().wall(), [attempt = std::weak_ptr(attempt_)](const auto& fetched) {
    if (const auto keeper = attempt.lock()) (*keeper)->take(fetched);
  });
}

void KeyKeeper::take(const Result<std::shared_ptr<const KeyRing>>& fetched) {
  attempt_.reset();
  Result<> outcome;
  if (!fetched) {
    outcome = fail(fetched);
  } else if (!(*fetched)->covers(loop_.clock().wall())) {
    outcome = fail("the keys are not for the present period");
  } else {
    ring_ = *fetched;
    pauses_.reset();
  }
  next_attempt_.start(outcome ? pause_before_renewal() : pauses_.next(loop_.random()), [this] { fetch(); });
  // A copy, since it may destroy the keeper.
  if (const auto listener = listener_) listener(outcome);
}

// At most half of the time that is left, so that the rest can go on failures. At most a day, because timers
// do not follow a wall clock that is set, and to learn of new certificates.
Duration KeyKeeper::pause_before_renewal() {
  const auto now = loop_.clock().wall();
  const auto longest = std::clamp<Duration>((ring_->covered_until(now) - now) / 2, 1s, 24h);
  return longest - longest / 200 * (loop_.random().next32() % 100);
}

}  // namespace mcptt::keys
