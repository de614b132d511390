#include <fmt/core.h>
#include <libpq-fe.h>

#include <memory>
#include <stdexcept>

#include "tests/files/postgres.hpp"

namespace mcptt::test {

std::string Postgres::sql(const std::string& statements) const {
  const auto target = fmt::format(
      "host='{}' port={} user=postgres dbname=mcptt connect_timeout=20 options=--client_min_messages=error",
      folder_.path(), port_);
  const std::unique_ptr<PGconn, void (*)(PGconn*)> session(PQconnectdb(target.c_str()), PQfinish);
  const std::unique_ptr<PGresult, void (*)(PGresult*)> rows(PQexec(session.get(), statements.c_str()),
                                                            PQclear);
  const auto status = PQresultStatus(rows.get());
  if (status != PGRES_COMMAND_OK && status != PGRES_TUPLES_OK)
    throw std::runtime_error(PQerrorMessage(session.get()));
  std::string text;
  for (int row = 0; row < PQntuples(rows.get()); ++row) {
    if (row > 0) text += '\n';
    for (int column = 0; column < PQnfields(rows.get()); ++column)
      text.append(column > 0 ? "|" : "").append(PQgetvalue(rows.get(), row, column));
  }
  return text;
}

void Postgres::fill_disk() const {
  sql(R"(
CREATE SCHEMA IF NOT EXISTS disk;
CREATE TABLE IF NOT EXISTS disk.is_full ();
CREATE OR REPLACE FUNCTION disk.write() RETURNS trigger LANGUAGE plpgsql SECURITY DEFINER AS $$ BEGIN
  IF EXISTS (SELECT FROM disk.is_full) THEN
    RAISE disk_full USING MESSAGE = 'could not extend file: No space left on device';
  END IF;
  RETURN NULL;
END $$)");
  // A table at a time, so as not to deadlock with a writer.
  sql(R"(DO $$ DECLARE name text; BEGIN
  FOR name IN SELECT tablename FROM pg_tables WHERE schemaname = 'public' LOOP
    EXECUTE format('CREATE OR REPLACE TRIGGER disk BEFORE INSERT OR UPDATE OR DELETE ON %I '
                   'EXECUTE FUNCTION disk.write()', name);
    COMMIT;
  END LOOP;
  INSERT INTO disk.is_full DEFAULT VALUES;
END $$)");
}

void Postgres::free_disk() const { sql("DELETE FROM disk.is_full"); }

}  // namespace mcptt::test
