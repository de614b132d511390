#pragma once

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <variant>

#include "stack/base/result.hpp"

struct sqlite3;
struct sqlite3_stmt;

// SQLite behind owning types.
namespace mcptt::db::sqlite {

struct Blob {
  std::string_view bytes;
};
using Null = std::monostate;
using Parameter = std::variant<Null, std::int64_t, std::string_view, Blob>;

// A statement's current row. Columns count from 0.
class Row {
 public:
  explicit Row(sqlite3_stmt* statement) : statement_(statement) {}

  bool is_null(int column) const;
  std::optional<std::int64_t> integer(int column) const;  // nothing for any other type
  std::string_view bytes(int column) const;               // of a text or a blob

 private:
  sqlite3_stmt* statement_;
};

class Connection {
 public:
  using RowVisitor = std::function<Result<>(const Row&)>;

  // Creates a missing file, and writes nothing to one that exists.
  static Result<Connection> open(const std::string& path);

  // Runs one statement, which stays prepared: `sql` must be a literal. An error from `visit` ends it.
  Result<> run(std::string_view sql, std::initializer_list<Parameter> parameters = {},
               const RowVisitor& visit = {});
  // The first column of the last row, if there is a row.
  Result<std::optional<std::string>> fetch(std::string_view sql,
                                           std::initializer_list<Parameter> parameters = {});
  Result<> run_script(const char* sql);
  // Commits what `work` did, or on any failure undoes it.
  Result<> transaction(const std::function<Result<>()>& work);

 private:
  struct Release {
    void operator()(sqlite3* handle) const;
    void operator()(sqlite3_stmt* statement) const;
  };

  explicit Connection(sqlite3* handle) : handle_(handle) {}
  Result<sqlite3_stmt*> prepared(std::string_view sql);
  tl::unexpected<Error> last_error() const;

  std::unique_ptr<sqlite3, Release> handle_;
  std::unordered_map<std::string_view, std::unique_ptr<sqlite3_stmt, Release>> statements_;
};

}  // namespace mcptt::db::sqlite
