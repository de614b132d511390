#pragma once

#include <bitset>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "policy/permission.hpp"
#include "stack/base/clock.hpp"
#include "stack/base/identity.hpp"
#include "stack/base/result.hpp"

namespace mcptt::policy {

// A set of users. Lists are most of a profile, and one block takes half the memory of a string for each.
class UserList {
 public:
  UserList() = default;
  explicit UserList(std::vector<McpttId> users);

  bool empty() const { return text_.empty(); }
  bool contains(const McpttId& user) const;
  std::vector<McpttId> users() const;  // sorted

  bool operator==(const UserList&) const = default;

 private:
  std::vector<char> text_;  // sorted, each followed by a space, which no identity holds
};

// A functional alias that a user may activate. An empty list restricts nothing.
struct AliasRights {
  FunctionalAlias alias;
  std::vector<FunctionalAlias> may_call;
  std::vector<FunctionalAlias> may_be_called_from;

  bool operator==(const AliasRights&) const = default;
};

// Whom an emergency call or alert may go to. By default, nobody.
struct Recipient {
  bool anyone = false;  // LocallyDetermined
  McpttId user;

  bool operator==(const Recipient&) const = default;
};

enum class ForwardingCondition : std::uint8_t { none, immediate, no_answer };

struct ForwardingRule {
  ForwardingCondition condition = ForwardingCondition::none;
  McpttId target;  // an alias, with Permission::forward_to_functional_alias
  Duration no_answer_timeout = 20s;

  bool operator==(const ForwardingRule&) const = default;
};

// What decisions need of a user profile (TS 24.484 8.3). Every user's is in memory, so it is kept small.
struct Profile {
  McpttId id;
  UserList private_call_list;   // whom the user may call
  UserList incoming_call_list;  // who may call the user
  std::vector<AliasRights> aliases;
  Recipient emergency_recipient;
  Recipient alert_recipient;
  UserList transfer_list;  // to whom the user may transfer a call
  std::vector<FunctionalAlias> transfer_aliases;
  ForwardingRule forwarding;
  std::bitset<permission_count> permissions;
  std::optional<std::uint16_t> max_authorizations;  // clients at one time
  bool enabled = true;

  bool allows(Permission permission) const { return permissions[static_cast<std::size_t>(permission)]; }
  void grant(Permission permission) { permissions[static_cast<std::size_t>(permission)] = true; }
  // In words, for the cause of a refusal.
  std::string lacks(Permission permission) const;
  // Null when the alias is not in the user's FunctionalAliasList.
  const AliasRights* rights_to(const FunctionalAlias& alias) const;

  bool operator==(const Profile&) const = default;
};

Result<Profile> parse_profile(std::string_view xml);

}  // namespace mcptt::policy
