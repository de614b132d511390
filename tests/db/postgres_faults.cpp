#include <gmock/gmock.h>
#include <libpq-fe.h>

#include <future>

#include "db/change_log.hpp"
#include "db/sql_changes.hpp"
#include "tests/db/shared_store.hpp"

namespace mcptt::db {
namespace {

using namespace test;
using testing::HasSubstr;

class PostgresFaults : public SharedStore {
 protected:
  const std::vector<Change> put_alice{PutProfile{alice, "<a/>"}};
};

TEST_F(PostgresFaults, AStoppedServerFailsCallsForNowAndLosesNothing) {
  write(*east, {PutProfile{bob, "<b/>"}});
  server.stop();
  EXPECT_FALSE(east->apply(put_alice));
  EXPECT_TRUE(east->failed_for_now());
  EXPECT_FALSE(east->news());
  const auto pause = time_of([&] { east->await_news(-1, 20s); });
  EXPECT_GT(pause, 100ms);
  EXPECT_LT(pause, 1s);
  server.start();
  write(*east, put_alice);
  EXPECT_EQ(west->news().value().profiles.size(), 2U);  // which never noticed
}

TEST_F(PostgresFaults, NoCallHangsOnAFrozenServer) {
  const auto third = opened(server.url());
  auto idle = opened(server.url());
  // Far more than the sockets' buffers hold.
  const std::vector<Change> huge(4, PutProfile{alice, std::string(5'000'000, 'x')});
  server.freeze();
  const auto taken = time_of([&] {
    auto writing = std::async(std::launch::async, [&] { return east->apply(huge); });
    auto reading = std::async(std::launch::async, [&] { return west->bindings(); });
    auto opening = std::async(std::launch::async, [&] { return open_store(server.url()); });
    idle.reset();
    EXPECT_EQ(third->news().error().message, "the database does not answer");
    EXPECT_FALSE(writing.get());
    EXPECT_FALSE(reading.get());
    EXPECT_FALSE(opening.get());
  });
  EXPECT_LT(taken, 5s);
  EXPECT_TRUE(east->failed_for_now() && west->failed_for_now() && third->failed_for_now());
  server.thaw();
  write(*east, put_alice);
  EXPECT_EQ(third->news().value(), (News{.profiles = {{alice, "<a/>"}}}));
}

TEST_F(PostgresFaults, AWriteThatTimedOutDoesNotLandLater) {
  west.reset();
  server.freeze();
  EXPECT_FALSE(east->apply(put_alice));
  server.thaw();
  ASSERT_TRUE(comes_true("SELECT count(*) = 0 FROM pg_stat_activity WHERE usename = 'mcptt'"));
  EXPECT_EQ(east->profile(alice).value(), std::nullopt);
}

TEST_F(PostgresFaults, ALongReadStreamsAndFailsWhenTheServerFallsSilent) {
  server.sql(
      "INSERT INTO profiles SELECT 'sip:' || n || '@x', repeat('x', 100000)::bytea FROM generate_series(1, "
      "1000) n");
  int visited = 0;
  EXPECT_FALSE(east->for_each_profile([&](const McpttId& /*user*/, std::string_view /*xml*/) {
    if (++visited == 1) server.freeze();
  }));
  EXPECT_GT(visited, 0);
  EXPECT_TRUE(east->failed_for_now());
}

// A sort would be silent for too long on a large table. Here it has no room, and would fail.
TEST_F(PostgresFaults, WholeTablesAreReadWithoutSorting) {
  std::vector<Change> changes;
  for (int number = 0; number < 3000; ++number) {
    const auto user = numbered_user(number * 1999 % 3000);
    const WallTime time(number * 1999 % 3000 * 1s);
    changes.insert(changes.end(), {PutBinding{full_binding(user, radio)}, PutDesignation{user, radio},
                                   PutActivations{user, {{medic, user, radio, time}}},
                                   AddCallEntries{{{.id = user.str(), .ended = time}}},
                                   AddAuditEntry{{.id = user.str(), .time = time}}});
  }
  write(*east, changes);
  server.sql("ANALYZE; ALTER ROLE mcptt SET work_mem = '64kB'; ALTER ROLE mcptt SET temp_file_limit = 0");
  const auto store = opened(server.url());
  EXPECT_EQ(store->bindings().value().size(), 3000U);
  EXPECT_EQ(store->designations().value().size(), 3000U);
  EXPECT_EQ(store->activations().value().size(), 3000U);
  EXPECT_EQ(calls_in(*store).size(), 3000U);
  EXPECT_EQ(audits_in(*store).size(), 3000U);
}

TEST_F(PostgresFaults, AFullDiskFailsWritesForNowAndReadsGoOn) {
  server.fill_disk();
  EXPECT_THAT(east->apply(put_alice).error().message, HasSubstr("No space left"));
  EXPECT_TRUE(east->failed_for_now());
  EXPECT_FALSE(east->apply(std::vector<Change>{AddCallEntries{{full_call_entry()}}}));
  EXPECT_EQ(east->news().value(), News{});
  server.free_disk();
  write(*east, put_alice);
}

TEST_F(PostgresFaults, ARefusedBatchChangesNothingAndIsNotWorthRepeating) {
  server.sql("ALTER TABLE designations ADD CHECK (false)");
  EXPECT_FALSE(east->apply(
      std::vector<Change>{PutProfile{bob, "<b/>"}, PutDesignation{bob, radio}, PutProfile{bob, "<c/>"}}));
  EXPECT_FALSE(east->failed_for_now());
  write(*east, put_alice);
  EXPECT_EQ(profiles_in(*east), (Profiles{{alice, "<a/>"}}));
  EXPECT_EQ(west->news().value().profiles.size(), 1U);
}

TEST_F(PostgresFaults, ADamagedRowIsNamed) {
  write(*east, {PutBinding{full_binding(alice, radio)}, PutBinding{full_binding(bob, radio)}});
  server.sql("UPDATE bindings SET answer_mode = 'never'");
  EXPECT_EQ(east->bindings().error().message,
            "the table bindings has a damaged row for sip:alice@example.org");
  EXPECT_FALSE(east->failed_for_now());
  write(*east, put_alice);
}

TEST_F(PostgresFaults, ANodeThatHangsHalfWayThroughABatchDoesNotBlockTheOthers) {
  postgres::Connection hanging(server.url());
  // So large that libpq sends all but its end at once.
  const std::vector<Change> changes{PutProfile{bob, std::string(200'000, 'x')}};
  const auto outcome = hanging.transaction([&] {
    auto sent = postgres::log_changes(hanging, changes).and_then([&] {
      return sql::make_change(hanging, changes[0]);
    });
    EXPECT_TRUE(comes_true(
        "SELECT count(*) = 1 FROM pg_stat_activity WHERE backend_xid IS NOT NULL AND state = 'active'"));
    EXPECT_LT(time_of([&] { write(*west, {AddCallEntries{{full_call_entry()}}}); }), 1s);
    EXPECT_LT(time_of([&] { write(*west, put_alice); }), 4s);
    return sent;
  });
  EXPECT_FALSE(outcome);
  EXPECT_TRUE(hanging.failed_for_now());
  EXPECT_EQ(profiles_in(*east), (Profiles{{alice, "<a/>"}}));
}

TEST_F(PostgresFaults, AnOperatorsTransactionIsLeftAlone) {
  const std::unique_ptr<PGconn, void (*)(PGconn*)> shell(PQconnectdb(server.url().c_str()), PQfinish);
  PQclear(PQexec(shell.get(), "BEGIN; UPDATE change_counter SET last = last"));
  EXPECT_THAT(east->apply(put_alice).error().message, HasSubstr("lock timeout"));
  EXPECT_TRUE(east->failed_for_now());
  PQclear(PQexec(shell.get(), "COMMIT"));
  EXPECT_EQ(PQstatus(shell.get()), CONNECTION_OK);
  write(*east, put_alice);
}

}  // namespace
}  // namespace mcptt::db
