#pragma once

#include <vector>

#include "db/binding.hpp"
#include "db/sqlite_connection.hpp"

// Bindings to and from rows.
namespace mcptt::db::sqlite {

Result<> put_binding(Connection& connection, const Binding& binding);
Result<std::vector<Binding>> read_bindings(Connection& connection);

}  // namespace mcptt::db::sqlite
