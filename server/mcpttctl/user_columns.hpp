#pragma once

#include <span>

#include "server/mcpttctl/user_cells.hpp"

namespace mcptt::ctl {

struct UserColumn {
  std::string name;
  std::string field;  // in the JSON profile, as "forwarding.target"
  CellKind kind;
  std::vector<std::string_view> also_called;
};

// In the order of an export. The first is the user.
std::span<const UserColumn> user_columns();

// Whatever its case, spaces and punctuation. Null when there is none, and after a #.
const UserColumn* column_headed(std::string_view heading);
const UserColumn& column_nearest_to(std::string_view heading);

// The name of the column that holds `field`, or else `field`.
std::string_view column_name_of(std::string_view field);

}  // namespace mcptt::ctl
