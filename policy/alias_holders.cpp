#include "policy/alias_holders.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mcptt::policy {
namespace {

// The haversine of the angle between two places: from 0 to 1, and it grows with their distance.
double separation(const bodies::Coordinates& a, const bodies::Coordinates& b) {
  constexpr double radians = std::numbers::pi / 180;
  const auto haversine = [](double degrees) { return std::pow(std::sin(degrees * radians / 2), 2); };
  return haversine(a.latitude - b.latitude) + std::cos(a.latitude * radians) *
                                                  std::cos(b.latitude * radians) *
                                                  haversine(a.longitude - b.longitude);
}

// The lowest wins.
double cost(const Holder& holder, AliasSelection rule, const SelectionFacts& facts) {
  constexpr double beyond_the_globe = 2;
  switch (rule) {
    case AliasSelection::in_turn:
      return holder.since > facts.last_turn ? 0 : 1;
    case AliasSelection::least_busy:
      return static_cast<double>(holder.calls);
    case AliasSelection::nearest:
      return holder.position && facts.caller_position ? separation(*holder.position, *facts.caller_position)
                                                      : beyond_the_globe;
    case AliasSelection::longest_held:
    case AliasSelection::refuse:
      break;
  }
  return 0;
}

}  // namespace

std::optional<Holder> choose_holder(std::vector<Holder> holders, AliasSelection rule,
                                    const SelectionFacts& facts) {
  if (holders.empty() || (rule == AliasSelection::refuse && holders.size() > 1)) return std::nullopt;
  const auto rank = [&](const Holder& holder) {
    return std::pair(!holder.available, cost(holder, rule, facts));
  };
  return std::move(*std::min_element(holders.begin(), holders.end(),
                                     [&](const Holder& a, const Holder& b) { return rank(a) < rank(b); }));
}

}  // namespace mcptt::policy
