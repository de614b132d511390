#include "db/sqlite_activations.hpp"

#include "db/sqlite_columns.hpp"

namespace mcptt::db::sqlite {

Result<> put_activations(Connection& connection, const PutActivations& put) {
  auto done = connection.run("DELETE FROM activations WHERE mcptt_id = ?", {put.user.str()});
  for (const auto& one : put.activations) {
    if (!done) break;
    done = connection.run("REPLACE INTO activations (mcptt_id, alias, client_id, since) VALUES (?, ?, ?, ?)",
                          {put.user.str(), one.alias.str(), one.client.str(), time_parameter(one.since)});
  }
  return done;
}

Result<std::vector<Activation>> read_activations(Connection& connection) {
  std::vector<Activation> all;
  const auto read_row = [&](const Row& row) -> Result<> {
    Activation& one = all.emplace_back();
    const bool whole = read_identity(row, 0, one.user) && read_identity(row, 1, one.alias) &&
                       read_identity(row, 2, one.client) && read_time(row, 3, one.since);
    return whole ? Result<>() : damaged_row("activations", row);
  };
  const auto read = connection.run("SELECT mcptt_id, alias, client_id, since FROM activations ORDER BY since",
                                   {}, read_row);
  if (!read) return fail(read);
  return all;
}

}  // namespace mcptt::db::sqlite
