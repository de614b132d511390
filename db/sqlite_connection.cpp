#include "db/sqlite_connection.hpp"

#include <sqlite3.h>

#include <algorithm>
#include <array>
#include <system_error>

namespace mcptt::db::sqlite {
namespace {

// How long a write waits for another process, such as an operator's sqlite3 shell.
constexpr int busy_milliseconds = 5000;

struct ParameterBinder {
  sqlite3_stmt* statement;
  int index;

  // SQLite takes a null pointer for NULL, and an empty view may hold one.
  static const char* start(std::string_view bytes) { return bytes.empty() ? "" : bytes.data(); }

  int operator()(sql::Null /*null*/) const { return sqlite3_bind_null(statement, index); }
  int operator()(std::int64_t number) const { return sqlite3_bind_int64(statement, index, number); }
  int operator()(std::string_view text) const {
    return sqlite3_bind_text64(statement, index, start(text), text.size(), SQLITE_STATIC, SQLITE_UTF8);
  }
  int operator()(sql::Blob blob) const {
    return sqlite3_bind_blob64(statement, index, start(blob.bytes), blob.bytes.size(), SQLITE_STATIC);
  }
};

// Ends the statement's read of the database, and its view of the caller's parameters.
void make_reusable(sqlite3_stmt* statement) {
  sqlite3_reset(statement);
  sqlite3_clear_bindings(statement);
}

class Row final : public sql::Row {
 public:
  explicit Row(sqlite3_stmt* statement) : statement_(statement) {}

  bool is_null(int column) const override { return sqlite3_column_type(statement_, column) == SQLITE_NULL; }

  std::optional<std::int64_t> integer(int column) const override {
    if (sqlite3_column_type(statement_, column) != SQLITE_INTEGER) return std::nullopt;
    return sqlite3_column_int64(statement_, column);
  }

  std::string_view bytes(int column) const override {
    const auto* start = static_cast<const char*>(sqlite3_column_blob(statement_, column));
    if (start == nullptr) return {};
    return {start, static_cast<std::size_t>(sqlite3_column_bytes(statement_, column))};
  }

 private:
  sqlite3_stmt* statement_;
};

}  // namespace

void Connection::Release::operator()(sqlite3* handle) const { sqlite3_close_v2(handle); }
void Connection::Release::operator()(sqlite3_stmt* statement) const { sqlite3_finalize(statement); }

Result<Connection> Connection::open(const std::string& path) {
  sqlite3* handle = nullptr;
  const int status =
      sqlite3_open_v2(path.c_str(), &handle, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, nullptr);
  Connection connection(handle);
  if (status == SQLITE_CANTOPEN)
    return fail("cannot open it: " + std::generic_category().message(sqlite3_system_errno(handle)));
  if (status != SQLITE_OK) return connection.last_error();
  if (sqlite3_db_readonly(handle, "main") == 1) return fail("cannot write to it");
  sqlite3_busy_timeout(handle, busy_milliseconds);
  return connection;
}

Result<> Connection::execute(std::string_view text, sql::Parameters parameters, const RowVisitor& visit) {
  failed_for_now_ = false;
  const auto statement = prepared(text);
  if (!statement) return fail(statement);
  const std::unique_ptr<sqlite3_stmt, void (*)(sqlite3_stmt*)> in_use(*statement, make_reusable);

  int index = 0;
  for (const auto& parameter : parameters) {
    if (std::visit(ParameterBinder{*statement, ++index}, parameter) != SQLITE_OK) return last_error();
  }
  int status = sqlite3_step(*statement);
  for (; status == SQLITE_ROW; status = sqlite3_step(*statement)) {
    if (!visit) continue;
    if (auto visited = visit(Row(*statement)); !visited) return visited;
  }
  if (status != SQLITE_DONE) return last_error();
  return {};
}

Result<> Connection::run_script(const char* script) {
  if (sqlite3_exec(handle_.get(), script, nullptr, nullptr, nullptr) != SQLITE_OK) return last_error();
  return {};
}

Result<> Connection::between(std::string_view begin, const Work& work) {
  auto outcome = run(begin).and_then(work).and_then([&] { return run("COMMIT"); });
  // Some failures, such as a full disk, have ended the transaction already.
  if (sqlite3_get_autocommit(handle_.get()) == 0) run_script("ROLLBACK");
  return outcome;
}

Result<sqlite3_stmt*> Connection::prepared(std::string_view text) {
  auto& cached = statements_[text];
  if (!cached) {
    // To SQLite $2 is only a name; ?2 is the second parameter.
    std::string numbered(text);
    std::ranges::replace(numbered, '$', '?');
    sqlite3_stmt* statement = nullptr;
    if (sqlite3_prepare_v3(handle_.get(), numbered.c_str(), -1, SQLITE_PREPARE_PERSISTENT, &statement,
                           nullptr) != SQLITE_OK)
      return last_error();
    cached.reset(statement);
  }
  return cached.get();
}

tl::unexpected<Error> Connection::last_error() {
  constexpr std::array passing{SQLITE_BUSY,  SQLITE_LOCKED, SQLITE_NOMEM,    SQLITE_READONLY,
                               SQLITE_IOERR, SQLITE_FULL,   SQLITE_CANTOPEN, SQLITE_PROTOCOL};
  failed_for_now_ = std::ranges::count(passing, sqlite3_errcode(handle_.get())) > 0;
  return fail(sqlite3_errmsg(handle_.get()));
}

}  // namespace mcptt::db::sqlite
