#pragma once

#include <thread>

#include "tests/db/records.hpp"
#include "tests/files/postgres.hpp"

namespace mcptt::test {

template <class Action>
Duration time_of(const Action& action) {
  const auto start = std::chrono::steady_clock::now();
  action();
  return std::chrono::steady_clock::now() - start;
}

// Two nodes on one PostgreSQL.
class SharedStore : public testing::Test {
 protected:
  // Until `query` gives true.
  testing::AssertionResult comes_true(const std::string& query) const {
    for (int tries = 0; tries < 2000; ++tries) {
      if (server.sql(query) == "t") return testing::AssertionSuccess();
      std::this_thread::sleep_for(5ms);
    }
    return testing::AssertionFailure() << "never true: " << query;
  }

  Postgres server;
  std::unique_ptr<db::Store> east = opened(server.url());
  std::unique_ptr<db::Store> west = opened(server.url());
};

}  // namespace mcptt::test
