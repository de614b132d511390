#include "db/binding_rows.hpp"

#include "db/columns.hpp"

namespace mcptt::db::sql {
namespace {

std::string_view stored_name(AnswerMode mode) {
  return mode == AnswerMode::automatic ? "automatic" : "manual";
}

bool read_answer_mode(const Row& row, int column, std::optional<AnswerMode>& mode) {
  if (row.is_null(column)) return true;
  for (const auto candidate : {AnswerMode::automatic, AnswerMode::manual}) {
    if (row.bytes(column) == stored_name(candidate)) mode = candidate;
  }
  return mode.has_value();
}

// From three columns.
bool read_flow(const Row& row, int first, std::optional<Flow>& flow) {
  if (row.is_null(first)) return true;
  const auto listener = ListenAddress::parse(row.bytes(first));
  const auto remote = Address::parse(row.bytes(first + 1));
  const auto connection = row.integer(first + 2);
  if (!listener || !remote || !connection) return false;
  flow = Flow{listener->protocol, listener->address, *remote, static_cast<std::uint64_t>(*connection)};
  return true;
}

}  // namespace

Result<> read_binding(const Row& row, Binding& binding) {
  binding.entity_tag = row.bytes(6);
  binding.route = row.bytes(11);
  if (!row.is_null(12)) binding.sharing_token = row.bytes(12);
  if (!row.is_null(13)) binding.sealed_key = row.bytes(13);
  binding.node = row.bytes(14);
  const bool whole = read_identity(row, 0, binding.user) && read_identity(row, 1, binding.client) &&
                     read_identity(row, 2, binding.identity) && read_time(row, 3, binding.authorised_at) &&
                     read_time(row, 4, binding.registered_until) &&
                     read_time(row, 5, binding.published_until) &&
                     read_answer_mode(row, 7, binding.answer_mode) && read_flow(row, 8, binding.flow);
  return whole ? Result<>() : damaged_row("bindings", row);
}

Result<> put_binding(Connection& connection, const Binding& binding, WallTime as_of) {
  const auto flow = binding.flow.value_or(Flow());
  const auto if_flow = [&](Parameter value) { return binding.flow ? value : Null{}; };
  return connection.run(
      "INSERT INTO bindings (mcptt_id, client_id, public_identity, authorised_at, registered_until, "
      "published_until, entity_tag, answer_mode, flow_listener, flow_remote, flow_connection, route, "
      "sharing_token, sealed_key, node) "
      "VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15) "
      "ON CONFLICT (mcptt_id, client_id) DO UPDATE SET public_identity = $3, authorised_at = $4, "
      "registered_until = $5, published_until = $6, entity_tag = $7, answer_mode = $8, flow_listener = $9, "
      "flow_remote = $10, flow_connection = $11, route = $12, sharing_token = $13, sealed_key = $14, "
      "node = $15 WHERE bindings.authorised_at <= $16",
      {binding.user.str(), binding.client.str(), binding.identity.str(),
       time_parameter(binding.authorised_at), time_parameter(binding.registered_until),
       time_parameter(binding.published_until), binding.entity_tag,
       binding.answer_mode ? Parameter(stored_name(*binding.answer_mode)) : Null{},
       if_flow(ListenAddress{flow.protocol, flow.local}.to_string()), if_flow(flow.remote.to_string()),
       if_flow(static_cast<std::int64_t>(flow.connection)), binding.route,
       binding.sharing_token ? Parameter(*binding.sharing_token) : Null{},
       binding.sealed_key.empty() ? Parameter(Null{}) : Blob{binding.sealed_key}, binding.node,
       time_parameter(as_of)});
}

Result<std::vector<Binding>> read_bindings(Connection& connection) {
  static const std::string select = std::string(select_bindings) + " ORDER BY mcptt_id, client_id";
  return read_all(connection, select, read_binding);
}

}  // namespace mcptt::db::sql
