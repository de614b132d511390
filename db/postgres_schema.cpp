#include "db/postgres_schema.hpp"

#include <fmt/core.h>

#include <array>

#include "db/schema_version.hpp"
#include "stack/base/text.hpp"

namespace mcptt::db::postgres {
namespace {

// For a migration, or for the wait while another node makes it.
constexpr Duration migration_patience = 60s;

// Migration N takes the schema from version N - 1 to N. Once released it never changes: add another.
// Every semicolon ends a statement.
constexpr std::array migrations{
    // 1. Times are microseconds since 1970. Keys are compared octet by octet, as in SQLite.
    R"(
CREATE TABLE mcpttd_schema (version bigint PRIMARY KEY);
INSERT INTO mcpttd_schema VALUES (0);
CREATE TABLE starts (id bigint PRIMARY KEY CHECK (id = 1), count bigint NOT NULL);
INSERT INTO starts VALUES (1, 0);
CREATE TABLE profiles (mcptt_id text COLLATE "C" PRIMARY KEY, xml bytea NOT NULL);
CREATE TABLE service_configuration (id bigint PRIMARY KEY CHECK (id = 1), xml bytea NOT NULL);
CREATE TABLE designations (mcptt_id text COLLATE "C" PRIMARY KEY, client_id text NOT NULL);
CREATE TABLE bindings (
  mcptt_id text COLLATE "C" NOT NULL,
  client_id text COLLATE "C" NOT NULL,
  public_identity text NOT NULL,
  authorised_at bigint NOT NULL,
  registered_until bigint,
  published_until bigint,
  entity_tag text NOT NULL,
  answer_mode text,
  flow_listener text,
  flow_remote text,
  flow_connection bigint,
  route text NOT NULL,
  sharing_token text,
  sealed_key bytea,
  node text NOT NULL,
  PRIMARY KEY (mcptt_id, client_id)
);
CREATE TABLE activations (
  mcptt_id text COLLATE "C" NOT NULL,
  alias text COLLATE "C" NOT NULL,
  client_id text NOT NULL,
  since bigint NOT NULL,
  PRIMARY KEY (mcptt_id, alias)
);
CREATE INDEX activations_by_alias ON activations (alias);
CREATE INDEX activations_by_age ON activations (since, mcptt_id, alias);
CREATE TABLE nodes (name text COLLATE "C" PRIMARY KEY, uri text NOT NULL);
CREATE TABLE call_records (
  number bigint GENERATED ALWAYS AS IDENTITY,
  id text COLLATE "C" PRIMARY KEY,
  node text NOT NULL,
  role text NOT NULL,
  call_id text NOT NULL,
  charging_id text NOT NULL,
  caller text NOT NULL,
  callee text NOT NULL,
  callers_alias text NOT NULL,
  called_alias text NOT NULL,
  service text NOT NULL,
  emergency bigint NOT NULL,
  started bigint NOT NULL,
  answered bigint,
  ended bigint NOT NULL,
  outcome text NOT NULL,
  status bigint NOT NULL,
  warning bigint NOT NULL,
  reason text NOT NULL,
  redirections text NOT NULL
);
CREATE INDEX call_records_by_end ON call_records (ended, number);
CREATE TABLE audit_records (
  number bigint GENERATED ALWAYS AS IDENTITY,
  id text COLLATE "C" PRIMARY KEY,
  time bigint NOT NULL,
  node text NOT NULL,
  source text NOT NULL,
  action text NOT NULL,
  subject text NOT NULL,
  detail text NOT NULL
);
CREATE INDEX audit_records_by_time ON audit_records (time, number);
CREATE TABLE change_counter (id bigint PRIMARY KEY CHECK (id = 1), last bigint NOT NULL);
INSERT INTO change_counter VALUES (1, 0);
CREATE TABLE change_log (
  kind text COLLATE "C" NOT NULL,
  key text COLLATE "C" NOT NULL,
  number bigint NOT NULL,
  PRIMARY KEY (kind, key)
);
CREATE INDEX change_log_by_number ON change_log (number);
)",
};

// 0 without our tables. It reads the catalogue as a table, which unlike the session's cache of it shows at
// once what another node has committed.
Result<std::size_t> usable_version(Connection& connection) {
  const auto our_table = connection.fetch(
      "SELECT tablename FROM pg_tables WHERE tablename = 'mcpttd_schema' AND schemaname = ANY "
      "(current_schemas(false))");
  if (!our_table) return fail(our_table);
  if (!*our_table) return 0;
  return sql::known_version(connection, migrations.size());
}

// Any other would refuse some of the text that users send.
Result<> check_encoding(Connection& connection) {
  const auto encoding = connection.fetch("SHOW server_encoding");
  if (!encoding) return fail(encoding);
  if (*encoding == "UTF8" || *encoding == "SQL_ASCII") return {};
  return fail("its encoding is " + encoding->value_or("") + ", and must be UTF8");
}

Result<> run_migration(Connection& connection, std::size_t version) {
  Result<> ran;
  for (const auto statement : split(migrations.at(version - 1), ";")) {
    if (ran) ran = connection.run(statement);
  }
  // With a visitor it waits, so a failure is known to be this migration's.
  if (ran)
    ran = connection.run("UPDATE mcpttd_schema SET version = $1", {static_cast<std::int64_t>(version)},
                         [](const sql::Row& /*none*/) { return Result<>(); });
  if (!ran) return fail(fmt::format("migration {} failed: {}", version, ran.error().message));
  return {};
}

// One node at a time, which reads the version again once its turn has come.
Result<> migrate(Connection& connection) {
  const auto version =
      connection.run("SET LOCAL lock_timeout = '50s'")
          .and_then([&] { return connection.run("SELECT pg_advisory_xact_lock(1835233396, 2)"); })
          .and_then([&] { return usable_version(connection); });
  if (!version) return fail(version);
  for (auto next = *version + 1; next <= migrations.size(); ++next) {
    if (auto ran = run_migration(connection, next); !ran) return ran;
  }
  return {};
}

}  // namespace

Result<> check_schema(Connection& connection) {
  return usable_version(connection).and_then([](std::size_t version) {
    return sql::require_version(version, migrations.size());
  });
}

Result<> prepare_schema(Connection& connection) {
  const auto version = check_encoding(connection).and_then([&] { return usable_version(connection); });
  if (!version) return fail(version);
  if (*version == migrations.size()) return {};
  connection.set_patience(migration_patience);
  auto migrated = connection.transaction([&] { return migrate(connection); });
  connection.set_patience(Connection::usual_patience);
  return migrated;
}

}  // namespace mcptt::db::postgres
