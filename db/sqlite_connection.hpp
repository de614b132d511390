#pragma once

#include <memory>
#include <unordered_map>

#include "db/sql.hpp"

struct sqlite3;
struct sqlite3_stmt;

// SQLite behind owning types.
namespace mcptt::db::sqlite {

class Connection final : public sql::Connection {
 public:
  // Creates a missing file, and writes nothing to one that exists.
  static Result<Connection> open(const std::string& path);

  Result<> execute(std::string_view text, sql::Parameters parameters, const RowVisitor& visit) override;
  Result<> transaction(const Work& work) override { return between("BEGIN IMMEDIATE", work); }
  Result<> snapshot(const Work& reads) override { return between("BEGIN", reads); }
  bool failed_for_now() const override { return failed_for_now_; }
  Result<> run_script(const char* script);

 private:
  struct Release {
    void operator()(sqlite3* handle) const;
    void operator()(sqlite3_stmt* statement) const;
  };

  explicit Connection(sqlite3* handle) : handle_(handle) {}
  Result<sqlite3_stmt*> prepared(std::string_view text);
  Result<> between(std::string_view begin, const Work& work);
  tl::unexpected<Error> last_error();

  std::unique_ptr<sqlite3, Release> handle_;
  std::unordered_map<std::string_view, std::unique_ptr<sqlite3_stmt, Release>> statements_;
  bool failed_for_now_ = false;
};

}  // namespace mcptt::db::sqlite
