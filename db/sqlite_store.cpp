#include "db/sqlite_store.hpp"

#include <unistd.h>

#include "db/sql_store.hpp"
#include "db/sqlite_connection.hpp"
#include "db/sqlite_schema.hpp"

namespace mcptt::db::sqlite {
namespace {

// The first connection has checked the file and its schema.
Result<std::unique_ptr<Store>> open_again(const std::string& path) {
  auto connection = Connection::open(path);
  if (!connection) return fail(connection);
  if (const auto set = connection->run_script("PRAGMA synchronous = FULL"); !set) return fail(set);
  return std::make_unique<sql::SqlStore>(std::make_unique<Connection>(std::move(*connection)), nullptr);
}

}  // namespace

Result<std::unique_ptr<Store>> open(const std::string& path, Schema schema) {
  if (schema == Schema::leave && access(path.c_str(), F_OK) != 0)
    return fail("there is no database at " + path);
  auto connection = Connection::open(path);
  if (const auto ready = connection.and_then(schema == Schema::upgrade ? prepare_schema : check_schema);
      !ready)
    return fail("cannot use the database " + path + ": " + ready.error().message);
  Store::Opener another;
  if (path != ":memory:") another = [path] { return open_again(path); };
  return std::make_unique<sql::SqlStore>(std::make_unique<Connection>(std::move(*connection)),
                                         std::move(another));
}

}  // namespace mcptt::db::sqlite
