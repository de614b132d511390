#pragma once

#include <vector>

#include "db/change.hpp"
#include "db/sql.hpp"

// Activations to and from rows.
namespace mcptt::db::sql {

constexpr std::string_view select_activations = "SELECT mcptt_id, alias, client_id, since FROM activations";

Result<> read_activation(const Row& row, Activation& one);
Result<> put_activations(Connection& connection, const PutActivations& put);
Result<std::vector<Activation>> read_activations(Connection& connection);

}  // namespace mcptt::db::sql
