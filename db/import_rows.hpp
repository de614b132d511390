#pragma once

#include <span>

#include "db/import.hpp"
#include "db/sql.hpp"
#include "db/store.hpp"

namespace mcptt::db::sql {

// Those of `users` that have one, in any order.
Result<> read_profiles(Connection& connection, std::span<const McpttId> users,
                       const Store::ProfileVisitor& visit);

// Within the caller's transaction, which must keep out other writers of documents.
Result<> make_import(Connection& connection, Import& import);

}  // namespace mcptt::db::sql
