#pragma once

#include <cstdint>
#include <functional>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>

#include "stack/base/result.hpp"

// What SQLite and PostgreSQL both do, so that records are mapped to rows once.
namespace mcptt::db::sql {

struct Blob {
  std::string_view bytes;
};
using Null = std::monostate;
using Parameter = std::variant<Null, std::int64_t, std::string_view, Blob>;
using Parameters = std::span<const Parameter>;

// A statement's current row. Columns count from 0.
class Row {
 public:
  virtual ~Row() = default;

  virtual bool is_null(int column) const = 0;
  virtual std::optional<std::int64_t> integer(int column) const = 0;  // nothing for any other type
  virtual std::string_view bytes(int column) const = 0;               // of a text or a blob
};

// Statements stay prepared, so their text must last as long as the connection. Parameters are $1, $2 and so
// on.
class Connection {
 public:
  using RowVisitor = std::function<Result<>(const Row&)>;
  using Work = std::function<Result<>()>;

  virtual ~Connection() = default;

  // An error from `visit` ends the statement. Within a transaction, one without a visitor may only be queued:
  // its failure is then that of a later statement, or of the transaction.
  virtual Result<> execute(std::string_view statement, Parameters parameters, const RowVisitor& visit) = 0;
  // Commits what `work` did, or on any failure undoes it.
  virtual Result<> transaction(const Work& work) = 0;
  // All that `reads` reads is of one moment.
  virtual Result<> snapshot(const Work& reads) = 0;
  // See Store.
  virtual bool failed_for_now() const = 0;

  Result<> run(std::string_view statement, std::initializer_list<Parameter> parameters = {},
               const RowVisitor& visit = {}) {
    return execute(statement, {parameters.begin(), parameters.size()}, visit);
  }

  // The first column of the last row, if there is a row.
  Result<std::optional<std::string>> fetch(std::string_view statement,
                                           std::initializer_list<Parameter> parameters = {});
  Result<std::optional<std::int64_t>> fetch_integer(std::string_view statement,
                                                    std::initializer_list<Parameter> parameters = {});
};

}  // namespace mcptt::db::sql
