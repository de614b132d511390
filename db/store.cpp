#include "db/store.hpp"

#include "db/postgres_store.hpp"
#include "db/sqlite_store.hpp"
#include "stack/base/text.hpp"

namespace mcptt::db {

Result<std::unique_ptr<Store>> open_store(std::string_view url, Schema schema) {
  if (url.starts_with("postgresql://") || url.starts_with("postgres://"))
    return postgres::open(std::string(url), schema);
  const auto [scheme, path] = cut(url, ':');
  // The URL is not quoted, since it may hold a password.
  if (scheme != "sqlite" || path.empty())
    return fail("the database URL must be sqlite:PATH or postgresql://...");
  return sqlite::open(std::string(path), schema);
}

}  // namespace mcptt::db
