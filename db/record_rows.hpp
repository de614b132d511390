#pragma once

#include <array>

#include "db/change.hpp"
#include "db/sql.hpp"

// Records of calls and of administrative changes, to and from rows.
namespace mcptt::db::sql {

constexpr std::string_view call_columns =
    "id, node, role, call_id, charging_id, caller, callee, callers_alias, called_alias, service, emergency, "
    "started, answered, ended, outcome, status, warning, reason, redirections";
using CallRow = std::array<Parameter, 19>;
constexpr std::string_view audit_columns = "id, node, source, action, subject, detail, time";

// In the order of `call_columns`. It holds views of `entry`.
CallRow call_row(const CallEntry& entry);

// False for a damaged row.
bool read_call_entry(const Row& row, CallEntry& entry);
bool read_audit_entry(const Row& row, AuditEntry& entry);

Result<> add_call_entry(Connection& connection, const CallEntry& entry);
Result<> add_audit_entry(Connection& connection, const AuditEntry& entry);
Result<> prune_records(Connection& connection, const PruneRecords& prune);
Result<> read_call_entries(Connection& connection, const std::function<void(const CallEntry&)>& visit);
Result<> read_audit_entries(Connection& connection, const std::function<void(const AuditEntry&)>& visit);

}  // namespace mcptt::db::sql
