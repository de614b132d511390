#pragma once

#include "db/sqlite_connection.hpp"

namespace mcptt::db::sqlite {

// Brings an empty database, or one of ours, to the current schema. Writes nothing to any other.
Result<> prepare_schema(Connection& connection);
// Fails unless the schema is the current one. It writes nothing.
Result<> check_schema(Connection& connection);

}  // namespace mcptt::db::sqlite
