#pragma once

#include <string>
#include <string_view>

#include "db/sqlite_connection.hpp"
#include "stack/base/clock.hpp"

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

inline Parameter time_parameter(std::optional<WallTime> time) {
  if (!time) return Null{};
  return std::chrono::duration_cast<std::chrono::microseconds>(time->time_since_epoch()).count();
}

inline bool read_time(const Row& row, int column, WallTime& time) {
  constexpr auto most =
      std::chrono::duration_cast<std::chrono::microseconds>(WallTime::duration::max()).count();
  const auto count = row.integer(column);
  if (!count || *count > most || *count < -most) return false;
  time = WallTime(std::chrono::microseconds(*count));
  return true;
}

inline bool read_time(const Row& row, int column, std::optional<WallTime>& time) {
  return row.is_null(column) || read_time(row, column, time.emplace());
}

}  // namespace mcptt::db::sqlite
