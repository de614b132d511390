#include "db/sql_store.hpp"

#include "db/activation_rows.hpp"
#include "db/binding_rows.hpp"
#include "db/columns.hpp"
#include "db/import_rows.hpp"
#include "db/record_rows.hpp"
#include "db/sql_changes.hpp"

namespace mcptt::db::sql {
namespace {

Result<> read_designation(const Row& row, Designation& one) {
  if (read_identity(row, 0, one.user) && read_identity(row, 1, one.client)) return {};
  return damaged_row("designations", row);
}

Result<> read_node(const Row& row, NodeEntry& node) {
  node = {std::string(row.bytes(0)), std::string(row.bytes(1))};
  return {};
}

}  // namespace

Result<> SqlStore::apply(std::span<const Change> changes) {
  return connection_->transaction([&]() -> Result<> {
    for (const auto& change : changes) {
      if (auto made = make_change(*connection_, change); !made) return made;
    }
    return {};
  });
}

Result<> SqlStore::import(Import& import) {
  return connection_->transaction([&] { return make_import(*connection_, import); });
}

Result<std::uint64_t> SqlStore::count_start() {
  std::optional<std::int64_t> count;
  const auto counted = connection_->transaction([&] {
    return connection_->fetch_integer("UPDATE starts SET count = count + 1 RETURNING count")
        .map([&](auto stored) { count = stored; });
  });
  if (!counted) return fail(counted);
  if (!count || *count < 0) return fail("the table starts is damaged");
  return static_cast<std::uint64_t>(*count);
}

Result<std::uint64_t> SqlStore::starts() {
  const auto count = connection_->fetch_integer("SELECT count FROM starts");
  if (!count) return fail(count);
  if (!*count || **count < 0) return fail("the table starts is damaged");
  return static_cast<std::uint64_t>(**count);
}

Result<> SqlStore::for_each_profile(const ProfileVisitor& visit) {
  return connection_->run("SELECT mcptt_id, xml FROM profiles", {}, [&](const Row& row) -> Result<> {
    McpttId user;
    if (!read_identity(row, 0, user)) return damaged_row("profiles", row);
    visit(user, row.bytes(1));
    return {};
  });
}

Result<std::optional<std::string>> SqlStore::profile(const McpttId& user) {
  return connection_->fetch("SELECT xml FROM profiles WHERE mcptt_id = $1", {user.str()});
}

Result<> SqlStore::profiles(std::span<const McpttId> users, const ProfileVisitor& visit) {
  return read_profiles(*connection_, users, visit);
}

Result<std::optional<std::string>> SqlStore::service_configuration() {
  return connection_->fetch("SELECT xml FROM service_configuration");
}

Result<std::vector<Binding>> SqlStore::bindings() { return read_bindings(*connection_); }
Result<std::vector<Activation>> SqlStore::activations() { return read_activations(*connection_); }

Result<std::vector<Designation>> SqlStore::designations() {
  return read_all(*connection_, "SELECT mcptt_id, client_id FROM designations ORDER BY mcptt_id",
                  read_designation);
}

Result<std::vector<NodeEntry>> SqlStore::nodes() {
  return read_all(*connection_, "SELECT name, uri FROM nodes ORDER BY name", read_node);
}

Result<> SqlStore::for_each_call_entry(const std::function<void(const CallEntry&)>& visit) {
  return read_call_entries(*connection_, visit);
}

Result<> SqlStore::for_each_audit_entry(const std::function<void(const AuditEntry&)>& visit) {
  return read_audit_entries(*connection_, visit);
}

Result<> SqlStore::in_snapshot(const std::function<Result<>()>& reads) {
  return connection_->snapshot(reads);
}

}  // namespace mcptt::db::sql
