#include "db/overflow.hpp"

#include <algorithm>

#include "db/withheld_news.hpp"

namespace mcptt::db {
namespace {

// A client that takes a new ID for each log-on would otherwise add log-offs without end.
constexpr std::ptrdiff_t most_log_offs_per_user = 32;

struct Supersedes {
  bool operator()(const PutBinding& later, const PutBinding& earlier) const {
    return later.binding.client == earlier.binding.client;
  }
  bool operator()(const DeleteBinding& later, const PutBinding& earlier) const {
    return later.client == earlier.binding.client;
  }
  bool operator()(const DeleteBinding& later, const DeleteBinding& earlier) const {
    return later.client == earlier.client;
  }
  bool operator()(const DeleteActivation& later, const DeleteActivation& earlier) const {
    return later.alias == earlier.alias;
  }
  bool operator()(const PutActivations& /*later*/, const PutActivations& /*earlier*/) const { return true; }
  bool operator()(const MoveBindings& /*later*/, const MoveBindings& /*earlier*/) const { return true; }
  bool operator()(const auto& /*later*/, const auto& /*earlier*/) const { return false; }
};

}  // namespace

bool Overflow::takes(const Change& change) {
  return std::holds_alternative<PutBinding>(change) || std::holds_alternative<DeleteBinding>(change) ||
         std::holds_alternative<MoveBindings>(change) || std::holds_alternative<PutActivations>(change) ||
         std::holds_alternative<DeleteActivation>(change);
}

bool Overflow::add(const McpttId& user, Change change) {
  auto& places = by_user_[user];
  std::erase_if(places, [&](Place earlier) {
    const bool needless = std::visit(Supersedes(), change, *earlier);
    if (needless) changes_.erase(earlier);
    return needless;
  });
  const auto is_log_off = [](Place place) { return std::holds_alternative<DeleteBinding>(*place); };
  const bool too_many = std::holds_alternative<DeleteBinding>(change) &&
                        std::ranges::count_if(places, is_log_off) >= most_log_offs_per_user;
  if (too_many) {
    // The latest is the least likely to be of a binding that was ever stored.
    const auto latest = std::prev(std::find_if(places.rbegin(), places.rend(), is_log_off).base());
    changes_.erase(*latest);
    places.erase(latest);
  }
  places.push_back(changes_.insert(changes_.end(), std::move(change)));
  return !too_many;
}

Change Overflow::take_first() {
  const auto entry = by_user_.find(WithheldNews::subject_of(changes_.front()));
  entry->second.erase(entry->second.begin());
  if (entry->second.empty()) by_user_.erase(entry);
  Change first = std::move(changes_.front());
  changes_.pop_front();
  return first;
}

}  // namespace mcptt::db
