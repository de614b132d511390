#pragma once

#include <string>
#include <string_view>

#include "db/sqlite_connection.hpp"

namespace mcptt::db::sqlite {

// False when the column holds no such identity. Whatever could be written can be read: also "nobody".
template <class Name>
bool read_identity(const Row& row, int column, Name& name) {
  const auto text = row.bytes(column);
  name = Name::parse(text).value_or(Name());
  return text.empty() || !name.empty();
}

// For a row whose first column is the MCPTT ID.
inline tl::unexpected<Error> damaged_row(const std::string& table, const Row& row) {
  return fail("the table " + table + " has a damaged row for " + std::string(row.bytes(0)));
}

}  // namespace mcptt::db::sqlite
