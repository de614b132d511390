#include <gmock/gmock.h>

#include <future>

#include "db/store_thread.hpp"
#include "tests/db/troubled_store.hpp"
#include "tests/files/files.hpp"
#include "tests/files/postgres.hpp"

namespace mcptt::db {
namespace {

using namespace test;
using Found = std::vector<std::string>;

// What administration needs of every kind of store.
class AdministeredStore : public testing::TestWithParam<std::string> {
 protected:
  // Over all pages, which it counts.
  Found users(ProfileQuery query) {
    Found found;
    for (pages = 1;; ++pages) {
      const auto next =
          store->find_profiles(query, [&](const McpttId& user, auto /*xml*/) { found.push_back(user.str()); })
              .value();
      if (!next) return found;
      query.after = *next;
    }
  }

  template <class Query, class Entry>
  Found records(Query query, Result<RecordPage<Entry>> (Store::*find)(const Query&)) {
    Found found;
    for (pages = 1;; ++pages) {
      const auto page = (*store.*find)(query).value();
      EXPECT_LE(page.entries.size(), query.range.limits.most);
      for (const auto& entry : page.entries) found.push_back(entry.id);
      if (!page.next) return found;
      query.range.after = *page.next;
    }
  }
  Found calls(const CallQuery& query) { return records(query, &Store::find_calls); }

  bool conflicts(const Change& change) {
    const auto outcome = store->apply(std::vector<Change>{AddAuditEntry{{.id = "before"}}, change});
    return !outcome && is_conflict(outcome.error()) && !store->failed_for_now();
  }

  TemporaryFolder folder;
  std::unique_ptr<Postgres> server = GetParam() == "Postgres" ? std::make_unique<Postgres>() : nullptr;
  std::unique_ptr<Store> store = opened(server ? server->url() : "sqlite:" + folder.path("state.db"));
  int pages = 0;
  troubled::Mailbox loop;
  troubled::SharedLog log;
};

INSTANTIATE_TEST_SUITE_P(Stores, AdministeredStore, testing::Values("Sqlite", "Postgres"),
                         [](const auto& kind) { return kind.param; });

TEST_P(AdministeredStore, SearchTextIsOnlyText) {
  for (const auto* id : {"sip:a_c@x", "sip:abc@x", "sip:A%20C@x", "sip:o'b@x", "tel:+15550100"})
    write(*store, {PutProfile{McpttId::parse(id).value(), "<a/>"}});
  EXPECT_EQ(users({}), (Found{"sip:A%20C@x", "sip:a_c@x", "sip:abc@x", "sip:o'b@x", "tel:+15550100"}));
  EXPECT_EQ(users({"A_C"}), Found{"sip:a_c@x"});
  EXPECT_EQ(users({"a%"}), Found{"sip:A%20C@x"});
  EXPECT_EQ(users({"'"}), Found{"sip:o'b@x"});
  for (const auto& text : Found{"' OR ''='", "\\", "$1", "\xff", std::string(1, '\0'), std::string("a\0", 2)})
    EXPECT_EQ(users({text}), Found{}) << text;
}

TEST_P(AdministeredStore, AnySizeOfPageAndStepGivesEachMatchOnce) {
  std::vector<Change> changes;
  Found sevens;
  Found bobs;
  for (int i = 100; i < 300; ++i) {
    const auto id = std::to_string(i);
    changes.emplace_back(PutProfile{numbered_user(i), "<a/>"});
    changes.emplace_back(
        AddCallEntries{{{.id = id, .caller = i % 9 == 0 ? "bob" : "", .ended = WallTime(i / 20 * 1s)}}});
    if (id.find('7') != std::string::npos) sevens.push_back(numbered_user(i).str());
    if (i % 9 == 0) bobs.insert(bobs.begin(), id);
  }
  write(*store, changes);
  for (const std::size_t most : {1U, 7U, 1000U}) {
    for (const std::size_t step : {1U, 8U, 200U, 5000U}) {
      const SearchLimits limits{most, 1h, step};
      EXPECT_EQ(users({"7", "", limits}), sevens);
      EXPECT_EQ(pages, (sevens.size() + most - 1) / most);
      EXPECT_EQ(calls({.range = {.limits = limits}, .user = "bob"}), bobs);
      EXPECT_EQ(pages, (bobs.size() + most - 1) / most);
    }
  }
  EXPECT_EQ(users({.limits = {1000}}).size(), 200U);
  EXPECT_EQ(pages, 1);

  // Out of time after each step
  EXPECT_EQ(users({"299", "", {100, 0s, 30}}), Found{numbered_user(299).str()});
  EXPECT_EQ(pages, 7);
  EXPECT_EQ(calls({.range = {.limits = {100, 0s, 30}}, .user = "bob"}), bobs);
  EXPECT_EQ(pages, 7);
}

TEST_P(AdministeredStore, RecordsAreFilteredAndComeBackWhole) {
  write(
      *store,
      {AddCallEntries{{full_call_entry(),
                       {.id = "c2", .caller = "sip:b@x", .ended = WallTime(4s), .outcome = "busy"},
                       {.id = "c3", .callee = "sip:c@x", .ended = WallTime(5s), .outcome = "cancelled"}}},
       AddAuditEntry{full_audit_entry()}, AddAuditEntry{{.id = "a2", .time = WallTime(5s), .action = "x"}}});
  EXPECT_EQ(store->find_calls({.call_id = "call@x"}).value().entries, std::vector{full_call_entry()});
  EXPECT_EQ(calls({.user = "sip:b@x"}), (Found{"c2", "c1"}));
  EXPECT_EQ(calls({.caller = "sip:b@x"}), Found{"c2"});
  EXPECT_EQ(calls({.callee = "sip:b@x"}), Found{"c1"});
  EXPECT_EQ(calls({.outcome = "cancelled"}), Found{"c3"});
  EXPECT_EQ(calls({.warning = 149}), Found{"c1"});
  EXPECT_EQ(calls({.only_failed = true}), Found{"c2"});
  EXPECT_EQ(calls({.call_id = "call%"}), Found{});
  EXPECT_EQ(calls({.range = {WallTime(4s), WallTime(5s)}}), Found{"c2"});
  EXPECT_EQ(store->find_audit_entries({.subject = "sip:a@x"}).value().entries,
            std::vector{full_audit_entry()});
  EXPECT_EQ(records({.action = "x"}, &Store::find_audit_entries), Found{"a2"});
  EXPECT_EQ(records({.range = {.limits = {1}}}, &Store::find_audit_entries), (Found{"a2", "a1"}));
}

TEST_P(AdministeredStore, ACursorHoldsWhileRecordsComeAndGo) {
  const auto call = [](int second) {
    return CallEntry{.id = std::to_string(second), .ended = WallTime(second * 1s)};
  };
  write(*store, {AddCallEntries{{call(1), call(2), call(3), call(4)}}});
  const auto first = store->find_calls({.range = {.limits = {2}}}).value();
  write(*store, {AddCallEntries{{call(5), call(6)}}, PruneRecords{WallTime(2s)}});
  EXPECT_EQ(calls({.range = {.after = first.next.value()}}), Found{"2"});
}

TEST_P(AdministeredStore, AFailedConditionUndoesItsWholeTransaction) {
  EXPECT_TRUE(conflicts(PutProfile{alice, "<b/>", Expected{"<a/>"}}));
  EXPECT_TRUE(conflicts(PutServiceConfiguration{"<b/>", Expected{"<a/>"}}));
  write(*store, {PutProfile{alice, "<a/>", Expected{}}, PutServiceConfiguration{"<a/>", Expected{}}});
  for (const auto& wrong : {Expected{}, Expected{""}, Expected{"<A/>"}}) {
    EXPECT_TRUE(conflicts(PutProfile{alice, "<b/>", wrong}));
    EXPECT_TRUE(conflicts(DeleteProfile{alice, wrong}));
    EXPECT_TRUE(conflicts(PutServiceConfiguration{"<b/>", wrong}));
  }
  EXPECT_TRUE(audits_in(*store).empty());
  write(*store,
        {PutProfile{alice, "<b/>", Expected{"<a/>"}}, PutServiceConfiguration{"<b/>", Expected{"<a/>"}}});
  EXPECT_EQ(store->service_configuration().value(), "<b/>");
  write(*store, {DeleteProfile{alice, Expected{"<b/>"}}});
  EXPECT_TRUE(profiles_in(*store).empty());
}

TEST_P(AdministeredStore, OfTwoConnectionsWithOneConditionOneSucceeds) {
  const auto other = store->another()().value();
  for (int round = 0; round < 20; ++round) {
    const Expected before{store->profile(alice).value()};
    const auto put = [&](Store* at, const std::string& xml) {
      return at->apply(std::vector<Change>{PutProfile{alice, xml + std::to_string(round), before}})
          .has_value();
    };
    auto theirs = std::async(std::launch::async, put, other.get(), "theirs");
    const bool ours = put(store.get(), "ours");
    ASSERT_NE(ours, theirs.get());
    EXPECT_THAT(other->profile(alice).value().value(), testing::StartsWith(ours ? "ours" : "theirs"));
  }
}

TEST_P(AdministeredStore, AConflictSparesItsBatchAndIsNoFault) {
  const auto async = start_store_thread(*store, loop, 1000, &log);
  std::vector<bool> stored;
  for (const auto& user : {alice, alice, alice, bob}) {
    async->commit(PutProfile{user, "<a/>", Expected{}}, {.id = user.str()},
                  [&](const Result<>& outcome) { stored.push_back(outcome.has_value()); }, {});
  }
  ASSERT_TRUE(loop.run_until([&] { return stored.size() == 4; }));
  EXPECT_EQ(stored, (std::vector{true, false, false, true}));
  EXPECT_EQ(async->failed_writes(), 0U);
  EXPECT_EQ(log.lines(), Found{});
}

TEST_P(AdministeredStore, ASearchThatIsStuckInItsStatementHoldsUpNothingElse) {
  write(*store, {PutProfile{alice, "<a/>"}});
  std::atomic<bool> searching = false;
  std::atomic<bool> stuck = true;
  std::atomic<bool> read = false;
  const auto async = start_store_thread(*store, loop, 1000, &log);
  async->aside(Aside::search, [&](const Result<Store*>& own) {
    EXPECT_TRUE(own.value()->find_profiles({}, [&](const auto& /*user*/, auto /*xml*/) {
      searching = true;
      stuck.wait(true);
    }));
  });
  EXPECT_TRUE(loop.run_until([&] { return searching.load(); }));
  loop.clock().advance(10s);
  bool written = false;
  async->write(PutProfile{bob, "<b/>"}, [&](const Result<>& outcome) { written = outcome.has_value(); });
  EXPECT_TRUE(loop.run_until([&] { return written; }));
  async->aside(Aside::brief,
               [&](const Result<Store*>& own) { read = own.value()->profile(bob).value() == "<b/>"; });
  EXPECT_TRUE(loop.run_until([&] { return read.load(); }));
  EXPECT_EQ(log.lines(), Found{});
  stuck = false;
  stuck.notify_all();
}

TEST(AsideWork, SharesTheOnlyConnectionOfADatabaseInMemory) {
  troubled::Mailbox loop;
  const auto store = opened("sqlite::memory:");
  std::atomic<bool> read = false;
  const auto async = start_store_thread(*store, loop);
  async->write(PutProfile{bob, "<b/>"}, {});
  async->aside(Aside::search,
               [&](const Result<Store*>& own) { read = own.value()->profile(bob).value() == "<b/>"; });
  EXPECT_TRUE(loop.run_until([&] { return read.load(); }));
}

}  // namespace
}  // namespace mcptt::db
