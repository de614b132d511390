#include "db/record_rows.hpp"

#include "db/columns.hpp"

namespace mcptt::db::sql {

bool read_call_entry(const Row& row, CallEntry& entry) {
  int column = 0;
  for (auto* text : {&entry.id, &entry.node, &entry.role, &entry.call_id, &entry.charging_id, &entry.caller,
                     &entry.callee, &entry.callers_alias, &entry.called_alias, &entry.service})
    *text = row.bytes(column++);
  entry.emergency = row.integer(10) == 1;
  entry.outcome = row.bytes(14);
  entry.status = static_cast<int>(row.integer(15).value_or(0));
  entry.warning = static_cast<int>(row.integer(16).value_or(0));
  entry.reason = row.bytes(17);
  entry.redirections = row.bytes(18);
  return read_time(row, 11, entry.started) && read_time(row, 12, entry.answered) &&
         read_time(row, 13, entry.ended);
}

bool read_audit_entry(const Row& row, AuditEntry& entry) {
  int column = 0;
  for (auto* text : {&entry.id, &entry.node, &entry.source, &entry.action, &entry.subject, &entry.detail})
    *text = row.bytes(column++);
  return read_time(row, column, entry.time);
}

CallRow call_row(const CallEntry& entry) {
  return {entry.id,
          entry.node,
          entry.role,
          entry.call_id,
          entry.charging_id,
          entry.caller,
          entry.callee,
          entry.callers_alias,
          entry.called_alias,
          entry.service,
          std::int64_t{entry.emergency ? 1 : 0},
          time_parameter(entry.started),
          time_parameter(entry.answered),
          time_parameter(entry.ended),
          entry.outcome,
          std::int64_t{entry.status},
          std::int64_t{entry.warning},
          entry.reason,
          entry.redirections};
}

Result<> add_call_entry(Connection& connection, const CallEntry& entry) {
  static const std::string insert =
      "INSERT INTO call_records (" + std::string(call_columns) +
      ") VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18, $19) "
      "ON CONFLICT (id) DO NOTHING";
  return connection.execute(insert, call_row(entry), {});
}

Result<> add_audit_entry(Connection& connection, const AuditEntry& entry) {
  return connection.run(
      "INSERT INTO audit_records (id, node, source, action, subject, detail, time) "
      "VALUES ($1, $2, $3, $4, $5, $6, $7) ON CONFLICT (id) DO NOTHING",
      {entry.id, entry.node, entry.source, entry.action, entry.subject, entry.detail,
       time_parameter(entry.time)});
}

Result<> prune_records(Connection& connection, const PruneRecords& prune) {
  const auto older = [&](std::string_view statement, std::optional<WallTime> before) -> Result<> {
    if (!before) return {};
    return connection.run(statement, {time_parameter(before), count_parameter(prune.most)});
  };
  return older(
             "DELETE FROM call_records WHERE id IN "
             "(SELECT id FROM call_records WHERE ended < $1 ORDER BY ended, number LIMIT $2)",
             prune.calls_before)
      .and_then([&] {
        return older(
            "DELETE FROM audit_records WHERE id IN "
            "(SELECT id FROM audit_records WHERE time < $1 ORDER BY time, number LIMIT $2)",
            prune.audit_before);
      });
}

Result<> read_call_entries(Connection& connection, const std::function<void(const CallEntry&)>& visit) {
  static const std::string select =
      "SELECT " + std::string(call_columns) + " FROM call_records ORDER BY ended, number";
  return connection.run(select, {}, [&](const Row& row) -> Result<> {
    CallEntry entry;
    if (!read_call_entry(row, entry)) return damaged_row("call_records", row);
    visit(entry);
    return {};
  });
}

Result<> read_audit_entries(Connection& connection, const std::function<void(const AuditEntry&)>& visit) {
  return connection.run(
      "SELECT id, node, source, action, subject, detail, time FROM audit_records ORDER BY time, number", {},
      [&](const Row& row) -> Result<> {
        AuditEntry entry;
        if (!read_audit_entry(row, entry)) return damaged_row("audit_records", row);
        visit(entry);
        return {};
      });
}

}  // namespace mcptt::db::sql
