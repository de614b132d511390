#pragma once

#include <span>

#include "server/mcpttctl/admin_client.hpp"
#include "server/mcpttctl/json.hpp"

namespace mcptt::ctl {

// FIELD=VALUE, or for a list also FIELD+=VALUE and FIELD-=VALUE.
struct Assignment {
  enum class Kind : std::uint8_t { set, add, remove };

  std::string field;  // as "forwarding.target" or "permissions.allow-private-call"
  Kind kind = Kind::set;
  std::string value;
};

Result<std::vector<Assignment>> parse_assignments(std::span<const std::string> words);

// Adds them to a merge patch (RFC 7396) for `profile`. The server is asked only for its domain; it judges the
// fields' names and values when it gets the patch.
Result<> add_to_patch(AdminClient& server, std::span<const Assignment> assignments,
                      const boost::json::object& profile, boost::json::object& patch);

}  // namespace mcptt::ctl
