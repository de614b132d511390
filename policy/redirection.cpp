#include "policy/redirection.hpp"

#include <algorithm>
#include <array>

namespace mcptt::policy {

sip::Decided<> may_request(const Profile& sender, bodies::Service service) {
  // In the order of Service.
  constexpr auto needs = std::to_array<std::pair<Permission, sip::Warning>>({
      {Permission::request_call_back, sip::Warning::no_call_back},
      {Permission::cancel_call_back, sip::Warning::no_call_back_cancel},
      {Permission::remotely_initiated_call, sip::Warning::no_remote_call},
      {Permission::call_transfer, sip::Warning::no_transfer},
      {Permission::manual_call_forwarding, sip::Warning::no_forwarding},
  });
  const auto [permission, warning] = needs.at(static_cast<std::size_t>(service));
  return require(sender, permission, warning);
}

sip::Decided<> may_transfer_to(const Profile& transferor, const McpttId& target, bool is_alias) {
  if (transferor.allows(Permission::call_transfer_to_any_user)) return {};
  const auto& aliases = transferor.transfer_aliases;
  const auto is_target = [&](const FunctionalAlias& alias) { return alias.str() == target.str(); };
  if (is_alias ? std::any_of(aliases.begin(), aliases.end(), is_target)
               : transferor.transfer_list.contains(target))
    return {};
  const std::string list =
      is_alias ? "AllowedFunctionalAliasesForCallTransfer" : "AllowedMCPTTIdsForCallTransfer";
  return sip::refuse(sip::Warning::no_transfer,
                     target.str() + " is not in the " + list + " of " + transferor.id.str());
}

bool forwards(const Profile& callee, ForwardingCondition condition, const CallRequest& call) {
  return !call.first_to_answer && call.replaces.empty() && callee.enabled &&
         callee.allows(Permission::call_forwarding) && callee.allows(Permission::call_forwarding_on) &&
         callee.forwarding.condition == condition && !callee.forwarding.target.empty();
}

sip::Decided<Hops> one_more_hop(Hops hops, bool immediate, unsigned most_immediate) {
  if (immediate && ++hops.immediate > most_immediate) {
    return sip::refuse(sip::Warning::too_many_forwardings, "the call has reached max-immediate-forwardings");
  }
  if (!immediate && ++hops.other > 1) {
    return sip::refuse(sip::Warning::too_many_forwardings,
                       "the call has already been forwarded by hand or unanswered");
  }
  return hops;
}

}  // namespace mcptt::policy
