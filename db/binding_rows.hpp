#pragma once

#include <vector>

#include "db/binding.hpp"
#include "db/sql.hpp"

// Bindings to and from rows.
namespace mcptt::db::sql {

constexpr std::string_view select_bindings =
    "SELECT mcptt_id, client_id, public_identity, authorised_at, registered_until, published_until, "
    "entity_tag, answer_mode, flow_listener, flow_remote, flow_connection, route, sharing_token, sealed_key, "
    "node FROM bindings";

Result<> read_binding(const Row& row, Binding& binding);
Result<> put_binding(Connection& connection, const Binding& binding, WallTime as_of);
Result<std::vector<Binding>> read_bindings(Connection& connection);

}  // namespace mcptt::db::sql
