#include <fmt/core.h>

#include <csignal>
#include <filesystem>

#include "tests/files/postgres.hpp"
#include "tests/programs/site.hpp"

namespace mcptt::test {
namespace {

class LargeImport : public Site {
 protected:
  static constexpr int users = 10'000;

  Running begin_import() const {
    std::string sheet = "user,name\n";
    for (int number = 0; number < users; ++number) sheet += fmt::format("u{0},Unit {0}\n", number);
    return ctl({"import", folder.write("large.csv", sheet)});
  }

  template <class Condition>
  static bool comes_to_pass(const Condition& condition) {
    const auto deadline = std::chrono::steady_clock::now() + Process::patience;
    while (!condition()) {
      if (std::chrono::steady_clock::now() > deadline) return false;
    }
    return true;
  }

  void expect_calls_to_go_on() {
    open();
    const auto bob = authorised("bob");
    const auto command = begin_import();
    int calls = 0;
    for (; command->output_by_now().empty() && !HasFailure(); ++calls)
      EXPECT_TRUE(
          plays(authorised("alice"), "call bob\nwait connected timeout=2\nhangup\nwait call_ended\n"));
    EXPECT_TRUE(command->exits_with(0));
    EXPECT_EQ(command->output(), "Imported 10000 user profiles (10000 new).\n");
    EXPECT_GT(calls, 1);
    EXPECT_TRUE(plays(authorised("u9999"), "call bob\nwait connected\nhangup\n"));
    EXPECT_FALSE(holds(server->output_by_now(), "store_down"));
  }

  void expect_nothing_after_a_kill(const Running& command) {
    server->signal(SIGKILL);
    EXPECT_TRUE(command->exits_with(1));
    EXPECT_TRUE(holds(command->output(), "safe to repeat"));
    start_server();
    EXPECT_TRUE(server->prints(" users=4 "));
  }
};

TEST_F(LargeImport, LeavesLogInsAndCallsAloneOnSqlite) { expect_calls_to_go_on(); }

TEST_F(LargeImport, LeavesLogInsAndCallsAloneOnPostgresql) {
  const Postgres database;
  database_url = database.url();
  expect_calls_to_go_on();
}

TEST_F(LargeImport, LeavesNothingInSqliteWhenTheServerDiesMidway) {
  open();
  const auto command = begin_import();
  // The transaction has outgrown SQLite's cache, and is about a fifth done.
  ASSERT_TRUE(
      comes_to_pass([&] { return std::filesystem::file_size(folder.path("state.db-wal")) > 1'000'000; }));
  expect_nothing_after_a_kill(command);
}

TEST_F(LargeImport, LeavesNothingInPostgresqlWhenTheServerDiesMidway) {
  const Postgres database;
  database_url = database.url();
  open();
  const auto command = begin_import();
  ASSERT_TRUE(
      comes_to_pass([&] { return database.sql("SELECT pg_relation_size('profiles') > 200000") == "t"; }));
  expect_nothing_after_a_kill(command);
}

}  // namespace
}  // namespace mcptt::test
