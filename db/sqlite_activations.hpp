#pragma once

#include <vector>

#include "db/change.hpp"
#include "db/sqlite_connection.hpp"

// Activations to and from rows.
namespace mcptt::db::sqlite {

Result<> put_activations(Connection& connection, const PutActivations& put);
Result<std::vector<Activation>> read_activations(Connection& connection);

}  // namespace mcptt::db::sqlite
