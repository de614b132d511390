#pragma once

#include <memory>
#include <string>

#include "stack/base/clock.hpp"
#include "stack/base/result.hpp"

struct pg_conn;
struct pg_result;

namespace mcptt::db::postgres {

struct Release {
  void operator()(pg_conn* handle) const;
  void operator()(pg_result* answer) const;
};
using Answer = std::unique_ptr<pg_result, Release>;

// One libpq connection in pipeline mode, on which every wait has an end. After a failure it is of no more
// use.
class Link {
 public:
  // No error holds the URL's password.
  static Result<Link> connect(const std::string& url);

  pg_conn* handle() const { return handle_.get(); }
  std::string last_error() const;

  // As PQgetResult, sending what is queued meanwhile. Fails when nothing moves for as long as `silence`.
  Result<Answer> next_answer(Duration silence);

  // Between statements: reads what has come, without waiting. False when the server has gone.
  bool take_input();
  // Whether a NOTIFY has been read since the last call.
  bool take_notifications();

 private:
  explicit Link(pg_conn* handle) : handle_(handle) {}
  bool becomes_ready(short events, Duration longest) const;

  std::unique_ptr<pg_conn, Release> handle_;
};

// Until either descriptor is readable, or for `longest`. A negative one is ignored.
void await_readable(int one, int other, Duration longest);

}  // namespace mcptt::db::postgres
