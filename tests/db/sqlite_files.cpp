#include <fmt/core.h>
#include <sqlite3.h>

#include "db/sql_store.hpp"
#include "db/sqlite_connection.hpp"
#include "tests/db/records.hpp"
#include "tests/files/files.hpp"

namespace mcptt::db {
namespace {

using namespace test;

class SqliteFile : public testing::Test {
 protected:
  // As an operator would with the sqlite3 shell.
  void run_sql(const std::string& sql) {
    sqlite3* handle = nullptr;
    sqlite3_open(path.c_str(), &handle);
    EXPECT_EQ(sqlite3_exec(handle, sql.c_str(), nullptr, nullptr, nullptr), SQLITE_OK)
        << sqlite3_errmsg(handle);
    sqlite3_close(handle);
  }

  void restore_version(int version) {
    run_sql(contents_of(source_path("tests/db/schema_version_1.sql")));
    for (int next = 2; next <= version; ++next)
      run_sql(contents_of(source_path(fmt::format("tests/db/schema_version_{}_additions.sql", next))));
  }

  void expect_refused_untouched(const std::string& cause) {
    const auto before = contents_of(path);
    const auto store = open_store(url);
    ASSERT_FALSE(store);
    EXPECT_EQ(store.error().message, "cannot use the database " + path + ": " + cause);
    EXPECT_TRUE(contents_of(path) == before);
  }

  TemporaryFolder folder;
  std::string path = folder.path("state.db");
  std::string url = "sqlite:" + path;
};

TEST_F(SqliteFile, ADatabaseOfVersion1IsReadWhole) {
  restore_version(1);
  const auto store = opened(url);
  EXPECT_EQ(profiles_in(*store), (Profiles{{alice, "<p/>"}}));
  EXPECT_EQ(store->service_configuration().value(), "<s/>");
  EXPECT_EQ(store->bindings().value(), std::vector{full_binding(alice, radio)});
  EXPECT_EQ(store->designations().value(), (std::vector{Designation{alice, radio}}));
  write(*store, {PutProfile{bob, "<b/>"}, PutBinding{full_binding(bob, radio)}});
}

TEST_F(SqliteFile, AReaderLeavesAnOlderSchemaAsItIs) {
  restore_version(4);
  const auto before = contents_of(path);
  const auto store = open_store(url, Schema::leave);
  ASSERT_FALSE(store);
  EXPECT_NE(store.error().message.find("schema version 4, not 5; use the mcpttctl"), std::string::npos);
  EXPECT_TRUE(contents_of(path) == before);
}

TEST_F(SqliteFile, ADatabaseOfVersion2KeepsItsActivationsUntilTheirUserGoes) {
  restore_version(2);
  const auto store = opened(url);
  const Activation alices{medic, alice, radio, WallTime(1767261600000001us)};
  EXPECT_EQ(store->activations().value(), std::vector{alices});
  Activation bobs = alices;
  bobs.user = bob;
  write(*store, {PutActivations{bob, {bobs}}, DeleteProfile{alice}});
  EXPECT_EQ(store->activations().value(), std::vector{bobs});
}

TEST_F(SqliteFile, ADatabaseOfVersion2GainsRoomForSharingTokens) {
  restore_version(2);
  Binding binding = full_binding(alice, radio);
  EXPECT_EQ(opened(url)->bindings().value(), std::vector{binding});
  binding.sharing_token = "token";
  write(*opened(url), {PutBinding{binding}});
  EXPECT_EQ(opened(url)->bindings().value(), std::vector{binding});
}

TEST_F(SqliteFile, ADatabaseOfVersion3KeepsItsSharingTokens) {
  restore_version(3);
  Binding binding = full_binding(alice, radio);
  binding.sharing_token = "0042";
  EXPECT_EQ(opened(url)->bindings().value(), std::vector{binding});
}

TEST_F(SqliteFile, ADatabaseOfVersion3GainsRoomForKeysAndCountsStarts) {
  restore_version(3);
  Binding binding = full_binding(alice, radio);
  binding.sealed_key = "key";
  write(*opened(url), {PutBinding{binding}});
  EXPECT_EQ(opened(url)->bindings().value(), std::vector{binding});
  EXPECT_EQ(opened(url)->count_start().value(), 1U);
}

TEST_F(SqliteFile, ADatabaseOfVersion4KeepsItsKeysAndItsCountOfStarts) {
  restore_version(4);
  EXPECT_EQ(opened(url)->bindings().value().at(0).sealed_key, std::string("\1\0\xff", 3));
  EXPECT_EQ(opened(url)->count_start().value(), 42U);
}

TEST_F(SqliteFile, ADatabaseOfVersion4GainsRoomForNodesAndRecords) {
  restore_version(4);
  EXPECT_EQ(opened(url)->bindings().value().at(0).node, "");
  write(*opened(url), {MoveBindings{alice, "west"}, PutNode{{"west", "sip:w"}},
                       AddCallEntries{{full_call_entry()}}, AddAuditEntry{full_audit_entry()}});
  EXPECT_EQ(opened(url)->bindings().value().at(0).node, "west");
  EXPECT_EQ(calls_in(*opened(url)), std::vector{full_call_entry()});
}

TEST_F(SqliteFile, ADatabaseOfVersion5KeepsItsNodesAndRecords) {
  restore_version(5);
  const auto store = opened(url);
  EXPECT_EQ(store->bindings().value().at(0).node, "east");
  EXPECT_EQ(store->nodes().value(), (std::vector{NodeEntry{"east", "sip:192.0.2.1:5060"}}));
  EXPECT_EQ(calls_in(*store), std::vector{full_call_entry()});
  EXPECT_EQ(audits_in(*store), std::vector{full_audit_entry()});
}

TEST_F(SqliteFile, ALostCountOfStartsDoesNotBeginAgain) {
  restore_version(4);
  run_sql("DELETE FROM starts");
  EXPECT_EQ(opened(url)->count_start().error().message, "the table starts is damaged");
}

TEST_F(SqliteFile, ANewerSchemaIsLeftAlone) {
  restore_version(1);
  run_sql("UPDATE mcpttd_schema SET version = 99");
  expect_refused_untouched("it has schema version 99, from a newer mcpttd; this one knows versions up to 5");
}

TEST_F(SqliteFile, AnotherProgramsDatabaseIsLeftAlone) {
  run_sql("CREATE TABLE profiles (name)");
  expect_refused_untouched("it is another program's database");
}

TEST_F(SqliteFile, AFileThatIsNoDatabaseIsLeftAlone) {
  folder.write("state.db", "domain = 'mcptt.example.org'\n");
  expect_refused_untouched("file is not a database");
}

TEST_F(SqliteFile, ADamagedDatabaseIsLeftAlone) {
  restore_version(1);
  const auto sound = contents_of(path);
  const auto all_but_a_page = sound.substr(0, sound.size() - 4096);
  folder.write("state.db", all_but_a_page);
  expect_refused_untouched("database disk image is malformed");
  folder.write("state.db", all_but_a_page + std::string(4096, 'x'));
  expect_refused_untouched("it is damaged: PRAGMA quick_check fails");
}

TEST_F(SqliteFile, ADamagedRowIsNamed) {
  restore_version(1);
  run_sql("UPDATE bindings SET published_until = 9223372036854775807");
  const auto bindings = opened(url)->bindings();
  ASSERT_FALSE(bindings);
  EXPECT_EQ(bindings.error().message, "the table bindings has a damaged row for sip:alice@example.org");
}

TEST_F(SqliteFile, AFailedBatchChangesNothingAndTheStoreGoesOn) {
  const auto store = opened(url);
  run_sql("CREATE TRIGGER t BEFORE INSERT ON designations BEGIN SELECT RAISE(ABORT, 'refused'); END");
  const auto outcome =
      store->apply(std::vector<Change>{PutProfile{alice, "<a/>"}, PutDesignation{alice, radio}});
  ASSERT_FALSE(outcome);
  EXPECT_EQ(outcome.error().message, "refused");
  EXPECT_FALSE(store->failed_for_now());
  write(*store, {PutProfile{bob, "<b/>"}});
  EXPECT_EQ(profiles_in(*store), (Profiles{{bob, "<b/>"}}));
}

TEST_F(SqliteFile, AFullDatabaseFailsAWriteOnlyForNow) {
  opened(url);
  auto connection = std::make_unique<sqlite::Connection>(sqlite::Connection::open(path).value());
  ASSERT_TRUE(connection->run_script("PRAGMA max_page_count = 100"));
  sql::SqlStore store(std::move(connection));
  EXPECT_FALSE(store.apply(std::vector<Change>{PutProfile{alice, std::string(1'000'000, 'x')}}));
  EXPECT_TRUE(store.failed_for_now());
  write(store, {PutProfile{alice, "<a/>"}});
}

TEST_F(SqliteFile, AWriteSurvivesAServerThatNeverClosedTheFile) {
  const auto store = opened(url);
  write(*store, {PutProfile{alice, "<a/>"}});
  folder.write("left.db-wal", contents_of(path + "-wal"));
  EXPECT_EQ(opened("sqlite:" + folder.write("left.db", contents_of(path)))->profile(alice).value(), "<a/>");
}

TEST_F(SqliteFile, AUrlThatCannotBeOpenedGetsTheReason) {
  EXPECT_TRUE(open_store(url + "/below").error().message.find("cannot open it: No such file") !=
              std::string::npos);
  for (const char* other : {"mysql://ptt:hunter2@db.example", "sqlite:", "state.db"})
    EXPECT_EQ(open_store(other).error().message, "the database URL must be sqlite:PATH or postgresql://...");
}

}  // namespace
}  // namespace mcptt::db
