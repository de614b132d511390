#include "db/activation_rows.hpp"

#include "db/columns.hpp"

namespace mcptt::db::sql {
namespace {

Result<> put_activation(Connection& connection, const PutActivations& put, const Activation& one) {
  const auto limit = put.limits.find(one.alias);
  return connection.run(
      "INSERT INTO activations (mcptt_id, alias, client_id, since) SELECT $1, $2, $3, $4 "
      "WHERE $5 < 0 OR EXISTS (SELECT 1 FROM activations WHERE mcptt_id = $1 AND alias = $2) "
      "OR (SELECT count(*) FROM activations WHERE alias = $2) < $5 "
      "ON CONFLICT (mcptt_id, alias) DO UPDATE SET client_id = excluded.client_id, since = excluded.since "
      "WHERE activations.since <= $6",
      {put.user.str(), one.alias.str(), one.client.str(), time_parameter(one.since),
       limit == put.limits.end() ? Parameter(std::int64_t{-1}) : count_parameter(limit->second),
       time_parameter(put.as_of)});
}

}  // namespace

// It reads nothing back, so that a batch stays one exchange with a database server.
Result<> put_activations(Connection& connection, const PutActivations& put) {
  std::string kept = "\n";
  for (const auto& one : put.activations) kept.append(one.alias.str()).push_back('\n');
  auto done = connection.run(
      "DELETE FROM activations WHERE mcptt_id = $1 AND replace($2, '\n' || alias || '\n', '') = $2 "
      "AND since <= $3",
      {put.user.str(), kept, time_parameter(put.as_of)});
  for (const auto& one : put.activations) {
    if (done) done = put_activation(connection, put, one);
  }
  return done;
}

Result<> read_activation(const Row& row, Activation& one) {
  const bool whole = read_identity(row, 0, one.user) && read_identity(row, 1, one.alias) &&
                     read_identity(row, 2, one.client) && read_time(row, 3, one.since);
  return whole ? Result<>() : damaged_row("activations", row);
}

Result<std::vector<Activation>> read_activations(Connection& connection) {
  static const std::string select = std::string(select_activations) + " ORDER BY since, mcptt_id, alias";
  return read_all(connection, select, read_activation);
}

}  // namespace mcptt::db::sql
