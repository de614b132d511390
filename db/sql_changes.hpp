#pragma once

#include "db/change.hpp"
#include "db/sql.hpp"

namespace mcptt::db::sql {

// Within the caller's transaction.
Result<> make_change(Connection& connection, const Change& change);

}  // namespace mcptt::db::sql
