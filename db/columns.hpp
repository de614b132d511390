#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "db/sql.hpp"
#include "stack/base/clock.hpp"

namespace mcptt::db::sql {

// False when the column holds no such identity. Whatever could be written can be read: also "nobody".
template <class Name>
bool read_identity(const Row& row, int column, Name& name) {
  const auto text = row.bytes(column);
  name = Name::parse(text).value_or(Name());
  return text.empty() || !name.empty();
}

// For a row whose first column is its key.
inline tl::unexpected<Error> damaged_row(const std::string& table, const Row& row) {
  return fail("the table " + table + " has a damaged row for " + std::string(row.bytes(0)));
}

template <class Record>
Result<std::vector<Record>> read_all(Connection& connection, std::string_view select,
                                     Result<> (*read_one)(const Row&, Record&)) {
  std::vector<Record> all;
  const auto read =
      connection.run(select, {}, [&](const Row& row) { return read_one(row, all.emplace_back()); });
  if (!read) return fail(read);
  return all;
}

inline Parameter count_parameter(std::size_t count) {
  return static_cast<std::int64_t>(std::min<std::size_t>(count, INT64_MAX));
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

}  // namespace mcptt::db::sql
