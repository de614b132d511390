#include "stack/keys/replay_guard.hpp"

#include "stack/keys/digest.hpp"
#include "stack/keys/mikey.hpp"

namespace mcptt::keys {
namespace {

std::string replay_digest(const SharedKey& key) {
  return std::string(digest_of({"replay", key.key.view()}).view());
}

}  // namespace

bool ReplayGuard::has_seen(const SharedKey& key) const { return seen_.contains(replay_digest(key)); }

void ReplayGuard::note(const SharedKey& key, WallTime now) {
  // A message from a clock that is ahead stays fresh for twice the skew.
  while (!oldest_first_.empty() && now - oldest_first_.front().at > 2 * most_clock_skew) {
    seen_.erase(oldest_first_.front().digest);
    oldest_first_.pop_front();
  }
  auto digest = replay_digest(key);
  if (seen_.insert(digest).second) oldest_first_.push_back({now, std::move(digest)});
}

}  // namespace mcptt::keys
