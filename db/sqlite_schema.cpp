#include "db/sqlite_schema.hpp"

#include <fmt/core.h>

#include <array>

#include "db/schema_version.hpp"

namespace mcptt::db::sqlite {
namespace {

// Migration N takes the schema from version N - 1 to N. Once released it never changes: add another.
// The version is in a table, not in PRAGMA user_version, so that it survives a dump and a restore.
constexpr std::array migrations{
    // 1. Times are microseconds since 1970.
    R"(
CREATE TABLE mcpttd_schema (version INTEGER NOT NULL) STRICT;
INSERT INTO mcpttd_schema VALUES (0);
CREATE TABLE profiles (mcptt_id TEXT PRIMARY KEY, xml BLOB NOT NULL) STRICT;
CREATE TABLE service_configuration (id INTEGER PRIMARY KEY CHECK (id = 1), xml BLOB NOT NULL) STRICT;
CREATE TABLE designations (mcptt_id TEXT PRIMARY KEY, client_id TEXT NOT NULL) STRICT, WITHOUT ROWID;
CREATE TABLE bindings (
  mcptt_id TEXT NOT NULL,
  client_id TEXT NOT NULL,
  public_identity TEXT NOT NULL,
  authorised_at INTEGER NOT NULL,
  registered_until INTEGER,
  published_until INTEGER,
  entity_tag TEXT NOT NULL,
  answer_mode TEXT,
  flow_listener TEXT,
  flow_remote TEXT,
  flow_connection INTEGER,
  route TEXT NOT NULL,
  PRIMARY KEY (mcptt_id, client_id)
) STRICT, WITHOUT ROWID;
)",
    // 2
    R"(
CREATE TABLE activations (
  mcptt_id TEXT NOT NULL,
  alias TEXT NOT NULL,
  client_id TEXT NOT NULL,
  since INTEGER NOT NULL,
  PRIMARY KEY (mcptt_id, alias)
) STRICT, WITHOUT ROWID;
)",
    // 3
    "ALTER TABLE bindings ADD COLUMN sharing_token TEXT;",
    // 4
    R"(
ALTER TABLE bindings ADD COLUMN sealed_key BLOB;
CREATE TABLE starts (count INTEGER NOT NULL) STRICT;
INSERT INTO starts VALUES (0);
)",
    // 5
    R"(
ALTER TABLE bindings ADD COLUMN node TEXT NOT NULL DEFAULT '';
CREATE INDEX activations_by_alias ON activations (alias);
CREATE TABLE nodes (name TEXT PRIMARY KEY, uri TEXT NOT NULL) STRICT, WITHOUT ROWID;
CREATE TABLE call_records (
  number INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  node TEXT NOT NULL,
  role TEXT NOT NULL,
  call_id TEXT NOT NULL,
  charging_id TEXT NOT NULL,
  caller TEXT NOT NULL,
  callee TEXT NOT NULL,
  callers_alias TEXT NOT NULL,
  called_alias TEXT NOT NULL,
  service TEXT NOT NULL,
  emergency INTEGER NOT NULL,
  started INTEGER NOT NULL,
  answered INTEGER,
  ended INTEGER NOT NULL,
  outcome TEXT NOT NULL,
  status INTEGER NOT NULL,
  warning INTEGER NOT NULL,
  reason TEXT NOT NULL,
  redirections TEXT NOT NULL
) STRICT;
CREATE INDEX call_records_by_end ON call_records (ended);
CREATE TABLE audit_records (
  number INTEGER PRIMARY KEY,
  id TEXT NOT NULL UNIQUE,
  time INTEGER NOT NULL,
  node TEXT NOT NULL,
  source TEXT NOT NULL,
  action TEXT NOT NULL,
  subject TEXT NOT NULL,
  detail TEXT NOT NULL
) STRICT;
CREATE INDEX audit_records_by_time ON audit_records (time);
)",
};

// 0 for an empty database.
Result<std::size_t> usable_version(Connection& connection) {
  const auto any_table = connection.fetch("SELECT name FROM sqlite_schema LIMIT 1");
  if (!any_table) return fail(any_table);
  if (!*any_table) return 0;
  const auto our_table = connection.fetch("SELECT name FROM sqlite_schema WHERE name = 'mcpttd_schema'");
  if (!our_table) return fail(our_table);
  if (!*our_table) return fail("it is another program's database");
  return sql::known_version(connection, migrations.size());
}

Result<> check_integrity(Connection& connection) {
  const auto finding = connection.fetch("PRAGMA quick_check(1)");
  if (!finding) return fail(finding);
  if (*finding != "ok") return fail("it is damaged: PRAGMA quick_check fails");
  return {};
}

// Reads the version again, as another process may have migrated before this transaction began.
Result<> migrate(Connection& connection) {
  const auto version = usable_version(connection);
  if (!version) return fail(version);
  for (std::size_t done = *version; done < migrations.size(); ++done) {
    if (const auto ran = connection.run_script(migrations.at(done)); !ran)
      return fail(fmt::format("migration {} failed: {}", done + 1, ran.error().message));
  }
  return connection.run("UPDATE mcpttd_schema SET version = ?",
                        {static_cast<std::int64_t>(migrations.size())});
}

}  // namespace

Result<> check_schema(Connection& connection) {
  return usable_version(connection)
      .and_then([](std::size_t version) { return sql::require_version(version, migrations.size()); })
      .and_then([&] { return check_integrity(connection); });
}

Result<> prepare_schema(Connection& connection) {
  const auto version = usable_version(connection);
  if (!version) return fail(version);
  if (auto sound = check_integrity(connection); !sound) return sound;
  // The first write. With FULL, a commit has reached the disk when it returns.
  if (auto set = connection.run_script("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL"); !set)
    return set;
  if (*version == migrations.size()) return {};
  return connection.transaction([&] { return migrate(connection); });
}

}  // namespace mcptt::db::sqlite
