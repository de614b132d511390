#include "db/sqlite_store.hpp"

#include "db/sql_store.hpp"
#include "db/sqlite_connection.hpp"
#include "db/sqlite_schema.hpp"

namespace mcptt::db::sqlite {

Result<std::unique_ptr<Store>> open(const std::string& path) {
  auto connection = Connection::open(path);
  if (const auto ready = connection.and_then(prepare_schema); !ready)
    return fail("cannot use the database " + path + ": " + ready.error().message);
  return std::make_unique<sql::SqlStore>(std::make_unique<Connection>(std::move(*connection)));
}

}  // namespace mcptt::db::sqlite
