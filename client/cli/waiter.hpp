#pragma once

#include <deque>

#include "client/cli/report.hpp"
#include "client/cli/script.hpp"

namespace mcptt::client {

struct Expectation {
  struct Condition {
    std::string field;
    std::string value;
    std::string as_uri;  // the MCPTT ID or alias that `value` would be short for
  };

  std::string event;
  std::vector<Condition> conditions;
  Duration timeout = 30s;

  // An error when there is no such event, or it has no such field.
  Result<> check() const;
  bool is_met_by(const Report& report) const;
  std::string to_string() const;
};

// `wait` and `sleep`. Events are kept until a wait takes them, so it does not matter which comes first.
class Waiter {
 public:
  explicit Waiter(Clock& clock) : deadline_(clock) {}

  void add(Report report);
  void wait(Expectation expectation, Done done);
  void sleep(Duration duration, Done done);

 private:
  void settle();
  void conclude(const Result<>& outcome);

  std::deque<Report> unconsumed_;
  std::optional<Expectation> awaited_;
  Done done_;
  Timer deadline_;
};

}  // namespace mcptt::client
