#include "server/participating/alias_resolution.hpp"

#include <algorithm>

#include "server/participating/device_choice.hpp"

namespace mcptt::server {

Holders AliasResolution::resolve(const AliasQuery& query, bool trial) {
  const FunctionalAlias& alias = query.alias;
  auto holders = holders_for(query);
  if (holders.empty()) return sip::refuse(sip::Warning::no_called_party, "nobody else holds " + alias.str());
  if (query.everyone) {
    std::vector<McpttId> users;
    users.reserve(holders.size());
    for (auto& holder : holders) users.push_back(std::move(holder.user));
    return users;
  }

  const auto& rules = registry_.settings.aliases;
  const auto own_rule = rules.by_alias.find(alias);
  const auto rule = own_rule == rules.by_alias.end() ? rules.selection : own_rule->second;
  WallTime& last_turn = last_turns_[alias];
  auto chosen = policy::choose_holder(std::move(holders), rule, {callers_position(query), last_turn});
  if (!chosen) {
    return sip::refuse(sip::Warning::no_called_party,
                       "several users hold " + alias.str() + ", and its rule is to refuse");
  }
  if (!trial) last_turn = chosen->since;
  return std::vector{std::move(chosen->user)};
}

std::vector<bodies::UserLoad> AliasResolution::loads_for(const AliasQuery& query) const {
  std::vector<bodies::UserLoad> loads;
  const auto add = [&](const McpttId& user) {
    const bool is_here =
        !registry_.bindings.of(user).empty() && !registry_.bindings.is_served_elsewhere(user);
    if (is_here) loads.push_back(load_of(user, query));
  };
  add(query.caller);
  for (const auto& activation : registry_.activations.holders_of(query.alias)) add(activation.user);
  return loads;
}

bodies::UserLoad AliasResolution::load_of(const McpttId& user, const AliasQuery& query) const {
  const auto reported = std::ranges::find(query.loads, user, &bodies::UserLoad::user);
  if (reported != query.loads.end()) return *reported;
  return {user, !slots_.is_full(user) && !devices_for_calls(registry_, user).empty(),
          static_cast<unsigned>(slots_.calls_of(user)), registry_.positions.of(user)};
}

std::vector<policy::Holder> AliasResolution::holders_for(const AliasQuery& query) const {
  std::vector<policy::Holder> holders;
  for (const auto& activation : registry_.activations.holders_of(query.alias)) {
    const McpttId& user = activation.user;
    if (user == query.caller || user == query.redirector) continue;
    const auto load = load_of(user, query);
    holders.push_back({user, activation.since, load.available, load.calls, load.position});
  }
  return holders;
}

std::optional<bodies::Coordinates> AliasResolution::callers_position(const AliasQuery& query) const {
  if (query.location && query.location->coordinates) return query.location->coordinates;
  return load_of(query.caller, query).position;
}

}  // namespace mcptt::server
