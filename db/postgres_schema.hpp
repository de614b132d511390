#pragma once

#include "db/postgres_connection.hpp"

namespace mcptt::db::postgres {

// Creates our tables, or brings them to the current schema. Any number of nodes may do so at once.
Result<> prepare_schema(Connection& connection);
// Fails unless the schema is the current one. It writes nothing.
Result<> check_schema(Connection& connection);

}  // namespace mcptt::db::postgres
