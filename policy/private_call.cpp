#include "policy/private_call.hpp"

#include <algorithm>

namespace mcptt::policy {
namespace {

using sip::Decided;
using sip::refuse;
using sip::Warning;

// An empty list restricts nothing.
bool admits(const Profile& user, const UserList& list, Permission anyone, const McpttId& other) {
  return list.empty() || user.allows(anyone) || list.contains(other);
}

bool admits(const std::vector<FunctionalAlias>& list, const std::optional<FunctionalAlias>& alias) {
  return list.empty() || std::find(list.begin(), list.end(), alias) != list.end();
}

Decided<> may_use_commencement(const Profile& caller, const sip::Commencement& commencement) {
  if (commencement.requested == AnswerMode::automatic) {
    return require(caller, Permission::automatic_commencement, Warning::no_automatic_commencement);
  }
  if (commencement.requested == AnswerMode::manual) {
    return require(caller, Permission::manual_commencement, Warning::no_manual_commencement);
  }
  return {};
}

Decided<> may_call_alias(const Profile& caller, const CallRequest& call) {
  const AliasRights* own = call.callers_alias ? caller.rights_to(*call.callers_alias) : nullptr;
  if (own == nullptr || admits(own->may_call, call.called_alias)) return {};
  return refuse(Warning::not_this_alias,
                call.called_alias->str() + " is not in the ListOfAllowedFAsToCall of " + own->alias.str());
}

Decided<std::vector<McpttId>> targets_to_call(const Profile& caller, const CallRequest& call) {
  if (call.called_alias) return may_call_alias(caller, call).map([&] { return call.targets; });
  std::vector<McpttId> targets = call.targets;
  std::erase_if(targets, [&](const McpttId& target) {
    return !admits(caller, caller.private_call_list, Permission::private_call_to_any_user, target);
  });
  if (!targets.empty()) return targets;
  const auto list = " in the PrivateCallList of " + caller.id.str();
  if (call.first_to_answer) return refuse(Warning::none_of_these_users, "no target is" + list);
  return refuse(Warning::not_this_user, call.targets.front().str() + " is not" + list);
}

}  // namespace

Decided<> require(const Profile& user, Permission permission, Warning otherwise) {
  if (!user.enabled) return refuse(otherwise, "Status is false for " + user.id.str());
  if (user.allows(permission)) return {};
  return refuse(otherwise, user.lacks(permission));
}

Decided<std::vector<McpttId>> may_originate(const Profile& caller, const CallRequest& call) {
  if (call.targets.empty() && !call.called_alias)
    return refuse(Warning::no_called_party, "the call names nobody");
  if (call.targets.size() > 1 && !call.first_to_answer) {
    return refuse(Warning::no_called_party, "a private call has one callee");
  }
  if (auto calls = require(caller, Permission::private_call, Warning::no_private_calls); !calls)
    return fail(calls);
  const auto mode = call.first_to_answer
                        ? require(caller, Permission::first_to_answer_call, Warning::no_first_to_answer)
                        : may_use_commencement(caller, call.commencement);
  if (!mode) return fail(mode);
  if (call.transferred == Claim::unfounded)
    return refuse(Warning::no_transfer, "no such transfer was granted");
  if (call.forwarded == Claim::unfounded)
    return refuse(Warning::no_forwarding, "no such forwarding was granted");
  if (call.redirected()) return call.targets;  // whoever redirected the call was checked instead
  return targets_to_call(caller, call);
}

Decided<sip::Commencement> onward_commencement(const Profile& caller, const sip::Commencement& asked) {
  if (!asked.forced()) return sip::Commencement{.requested = asked.requested};
  if (auto may = require(caller, Permission::force_auto_answer, Warning::no_forced_answer); !may)
    return fail(may);
  return sip::Commencement{.privileged = AnswerMode::automatic};
}

Decided<> may_be_called(const Profile& callee, const CallRequest& call, bool every_call) {
  const bool exempt = call.redirected() && callee.enabled && !every_call;
  if (auto calls = require(callee, Permission::private_call_participation, Warning::not_to_be_called);
      !calls && !exempt) {
    return calls;
  }
  if (!exempt && (!call.first_to_answer || every_call) &&
      !admits(callee, callee.incoming_call_list, Permission::private_call_from_any_user, call.caller)) {
    return refuse(Warning::not_by_this_user,
                  call.caller.str() + " is not in the IncomingPrivateCallList of " + callee.id.str());
  }
  const AliasRights* called = call.called_alias ? callee.rights_to(*call.called_alias) : nullptr;
  if (called == nullptr || admits(called->may_be_called_from, call.callers_alias)) return {};
  return refuse(Warning::not_from_this_alias,
                "the caller uses no alias in the ListOfAllowedFAsToBeCalledFrom of " + called->alias.str());
}

}  // namespace mcptt::policy
