#pragma once

#include <bitset>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "policy/permission.hpp"
#include "stack/base/identity.hpp"
#include "stack/base/result.hpp"

namespace mcptt::policy {

// A set of users, kept sorted.
class UserList {
 public:
  UserList() = default;
  explicit UserList(std::vector<McpttId> users);

  bool empty() const { return users_.empty(); }
  bool contains(const McpttId& user) const;
  const std::vector<McpttId>& users() const { return users_; }

  bool operator==(const UserList&) const = default;

 private:
  std::vector<McpttId> users_;
};

// What decisions need of a user profile (TS 24.484 8.3). Every user's is in memory, so it is kept small.
struct Profile {
  McpttId id;
  UserList private_call_list;   // whom the user may call
  UserList incoming_call_list;  // who may call the user
  std::bitset<permission_count> permissions;
  std::optional<std::uint16_t> max_authorizations;  // clients at one time
  bool enabled = true;

  bool allows(Permission permission) const { return permissions[static_cast<std::size_t>(permission)]; }
  void grant(Permission permission) { permissions[static_cast<std::size_t>(permission)] = true; }

  bool operator==(const Profile&) const = default;
};

Result<Profile> parse_profile(std::string_view xml);

}  // namespace mcptt::policy
