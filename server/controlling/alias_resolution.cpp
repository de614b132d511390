#include "server/controlling/alias_resolution.hpp"

namespace mcptt::server {

std::vector<McpttId> AliasResolution::everyone(const FunctionalAlias& alias) const {
  std::vector<McpttId> users;
  for (auto& holder : terminating_.holders_of(alias)) users.push_back(std::move(holder.user));
  return users;
}

sip::Decided<McpttId> AliasResolution::one(const FunctionalAlias& alias, const McpttId& caller,
                                           const std::optional<bodies::Coordinates>& caller_position,
                                           const McpttId& redirector) {
  auto holders = terminating_.holders_of(alias);
  std::erase_if(holders, [&](const policy::Holder& holder) {
    return holder.user == caller || holder.user == redirector;
  });
  if (holders.empty()) return sip::refuse(sip::Warning::no_called_party, "nobody else holds " + alias.str());

  const auto own_rule = settings_.by_alias.find(alias);
  const auto rule = own_rule == settings_.by_alias.end() ? settings_.selection : own_rule->second;
  WallTime& last_turn = last_turns_[alias];
  auto chosen = policy::choose_holder(std::move(holders), rule, {caller_position, last_turn});
  if (!chosen) {
    return sip::refuse(sip::Warning::no_called_party,
                       "several users hold " + alias.str() + ", and its rule is to refuse");
  }
  last_turn = chosen->since;
  return std::move(chosen->user);
}

}  // namespace mcptt::server
