#include "db/sql.hpp"

namespace mcptt::db::sql {

Result<std::optional<std::string>> Connection::fetch(std::string_view statement,
                                                     std::initializer_list<Parameter> parameters) {
  std::optional<std::string> value;
  const auto ran = run(statement, parameters, [&](const Row& row) -> Result<> {
    value = row.bytes(0);
    return {};
  });
  if (!ran) return fail(ran);
  return value;
}

Result<std::optional<std::int64_t>> Connection::fetch_integer(std::string_view statement,
                                                              std::initializer_list<Parameter> parameters) {
  std::optional<std::int64_t> value;
  const auto ran = run(statement, parameters, [&](const Row& row) -> Result<> {
    value = row.integer(0);
    return {};
  });
  if (!ran) return fail(ran);
  return value;
}

}  // namespace mcptt::db::sql
