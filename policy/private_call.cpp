#include "policy/private_call.hpp"

namespace mcptt::policy {
namespace {

using sip::Decided;
using sip::refuse;
using sip::Warning;

Decided<> require(const Profile& user, Permission permission, Warning otherwise) {
  if (!user.enabled) return refuse(otherwise, "Status is false for " + user.id.str());
  if (user.allows(permission)) return {};
  return refuse(otherwise, std::string(element_name(permission)) + " is not true for " + user.id.str());
}

// An empty list restricts nothing.
bool admits(const Profile& user, const UserList& list, Permission anyone, const McpttId& other) {
  return list.empty() || user.allows(anyone) || list.contains(other);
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

Decided<> may_call(const Profile& caller, const McpttId& callee) {
  if (admits(caller, caller.private_call_list, Permission::private_call_to_any_user, callee)) return {};
  return refuse(Warning::not_this_user,
                callee.str() + " is not in the PrivateCallList of " + caller.id.str());
}

}  // namespace

Decided<> may_originate(const Profile& caller, const CallRequest& call) {
  if (call.targets.size() != 1) return refuse(Warning::no_called_party, "the resource list needs one user");
  if (auto calls = require(caller, Permission::private_call, Warning::no_private_calls); !calls) return calls;
  if (auto mode = may_use_commencement(caller, call.commencement); !mode) return mode;
  if (call.transferred) return refuse(Warning::no_transfer, "no such transfer was granted");
  if (call.forwarded) return refuse(Warning::no_forwarding, "no such forwarding was granted");
  return may_call(caller, call.targets.front());
}

Decided<sip::Commencement> onward_commencement(const Profile& caller, const sip::Commencement& asked) {
  if (!asked.forced()) return sip::Commencement{.requested = asked.requested};
  if (auto may = require(caller, Permission::force_auto_answer, Warning::no_forced_answer); !may)
    return fail(may);
  return sip::Commencement{.privileged = AnswerMode::automatic};
}

Decided<> may_be_called(const Profile& callee, const McpttId& caller) {
  if (auto calls = require(callee, Permission::private_call_participation, Warning::not_to_be_called);
      !calls) {
    return calls;
  }
  if (admits(callee, callee.incoming_call_list, Permission::private_call_from_any_user, caller)) return {};
  return refuse(Warning::not_by_this_user,
                caller.str() + " is not in the IncomingPrivateCallList of " + callee.id.str());
}

}  // namespace mcptt::policy
