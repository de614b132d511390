#pragma once

#include "db/sqlite_connection.hpp"

namespace mcptt::db::sqlite {

// Brings an empty database, or one of ours, to the current schema. Writes nothing to any other.
Result<> prepare_schema(Connection& connection);

}  // namespace mcptt::db::sqlite
