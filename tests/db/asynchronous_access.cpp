#include <thread>

#include "db/inline_store.hpp"
#include "db/store_thread.hpp"
#include "tests/db/troubled_store.hpp"

namespace mcptt::db::troubled {
namespace {

using namespace test;

class AsynchronousStore : public testing::Test {
 protected:
  ~AsynchronousStore() override { store.resume(); }

  void start(std::size_t capacity = 1000) { async = start_store_thread(store, loop, capacity, &log); }

  AsyncStore::WriteDone note(const std::string& success) {
    return [this, success](const Result<>& outcome) {
      completed.push_back(outcome ? success : outcome.error().message);
    };
  }

  void put(const std::string& xml) { async->write(PutProfile{alice, xml}, note("put " + xml)); }

  void commit(const std::string& xml) {
    async->commit(PutProfile{bob, xml}, {.id = xml}, note("committed " + xml),
                  [this, xml] { completed.push_back("late " + xml); });
  }

  void add_calls(const Lines& ids) {
    AddCallEntries calls;
    for (const auto& id : ids) calls.entries.push_back({.id = id});
    async->write(std::move(calls), {});
  }

  AsyncStore::ReadDone note_read() {
    return [this](const Result<std::optional<std::string>>& xml) {
      completed.push_back(xml ? "read " + xml->value_or("nothing") : xml.error().message);
    };
  }

  // The store hangs in the transaction that `submit` causes.
  void hang_in(const std::function<void()>& submit) {
    store.hung = true;
    submit();
    ASSERT_TRUE(loop.run_until([&] { return store.hanging.load(); }));
    loop.run();
  }

  const Lines& after(Duration duration) {
    loop.clock().advance(duration);
    loop.run();
    return completed;
  }

  const Lines& first(std::size_t count) {
    loop.run_until([&] { return completed.size() >= count; });
    return completed;
  }

  bool recovers() {
    return loop.run_until([&] { return async->is_up() && async->queue_length() == 0; });
  }

  const Lines& drain() {
    async.reset();
    loop.run();
    return completed;
  }

  Lines stored_calls() {
    Lines ids;
    EXPECT_TRUE(store.for_each_call_entry([&](const CallEntry& entry) { ids.push_back(entry.id); }));
    std::ranges::sort(ids);
    return ids;
  }

  Lines audited() {
    Lines ids;
    EXPECT_TRUE(store.for_each_audit_entry([&](const AuditEntry& entry) { ids.push_back(entry.id); }));
    std::ranges::sort(ids);
    return ids;
  }

  Mailbox loop;
  SharedLog log;
  TroubledStore store;
  Lines completed;
  std::unique_ptr<AsyncStore> async;
};

class EitherStore : public AsynchronousStore, public testing::WithParamInterface<std::string> {
 protected:
  EitherStore() {
    store.shared = true;
    async =
        GetParam() == "Thread" ? start_store_thread(store, loop) : std::make_unique<InlineStore>(store, loop);
  }
};

INSTANTIATE_TEST_SUITE_P(Stores, EitherStore, testing::Values("Thread", "Inline"),
                         [](const auto& kind) { return kind.param; });

TEST_P(EitherStore, CompletesOnTheLoopInOrderAndReadsSeeOnlyEarlierWrites) {
  async->read_profile(alice, note_read());
  put("1");
  async->read_profile(alice, note_read());
  put("2");
  async->write(PutServiceConfiguration{"3"}, {});
  async->read_service_configuration(note_read());
  async.reset();
  EXPECT_TRUE(completed.empty());
  EXPECT_EQ(drain(), (Lines{"read nothing", "put 1", "read 1", "put 2", "read 3"}));
}

TEST_P(EitherStore, ARejectedWriteIsReportedAndCounted) {
  put("poison");
  async->write(PutProfile{bob, "poison"}, {});
  async->read_profile(alice, note_read());
  EXPECT_EQ(first(2), (Lines{"rejected", "read nothing"}));
  EXPECT_EQ(async->failed_writes(), 2U);
  EXPECT_EQ(async->queue_length(), 0U);
  EXPECT_TRUE(async->is_up());
}

TEST_P(EitherStore, ACommitAndItsAuditEntryAreStoredTogetherOrNotAtAll) {
  for (const char* xml : {"1", "poison", "2"}) commit(xml);
  EXPECT_EQ(drain(), (Lines{"committed 1", "rejected", "committed 2"}));
  EXPECT_EQ(audited(), (Lines{"1", "2"}));
}

TEST_P(EitherStore, CatchingUpBringsAllTheNewsEvenThatFromBeforeFollowing) {
  for (const char* xml : {"1", "2"}) store.announce({.service_configuration = xml});
  put("early");
  first(1);
  async->follow([&](const News& news) { completed.push_back(news.service_configuration.value()); });
  async->catch_up([&] { completed.emplace_back("caught up"); });
  EXPECT_EQ(first(4), (Lines{"put early", "1", "2", "caught up"}));
}

class StoppedDatabase : public AsynchronousStore {
 protected:
  StoppedDatabase() {
    start(6);
    store.stopped = true;
    put("1");
    first(1);
  }
};

TEST_F(StoppedDatabase, NothingWaitsAndOnlyWritesAreStoredOnItsReturn) {
  put("2");
  commit("3");
  async->read_profile(alice, note_read());
  async->catch_up([&] { completed.emplace_back("caught up"); });
  add_calls({"a", "b"});
  EXPECT_EQ(after(0s), (Lines{"stopped", "stopped", "stopped", "stopped", "caught up"}));
  EXPECT_FALSE(async->is_up());
  EXPECT_EQ(async->queue_length(), 4U);

  store.stopped = false;
  ASSERT_TRUE(recovers());
  EXPECT_EQ(async->failed_writes(), 1U);
  EXPECT_EQ(drain().size(), 5U);
  EXPECT_EQ(profiles_in(store), (Profiles{{alice, "2"}}));
  EXPECT_EQ(stored_calls(), (Lines{"a", "b"}));
  ASSERT_EQ(log.lines().size(), 2U);
  EXPECT_EQ(log.lines().front(), "event=store_down reason=stopped queued=1");
  EXPECT_TRUE(log.lines().back().starts_with("event=store_up "));
}

TEST_F(StoppedDatabase, ShutdownGivesUpAndSaysWhatIsLost) {
  put("2");
  add_calls({"a", "b", "c"});
  async.reset();
  EXPECT_EQ(log.lines().back(), "event=store_writes_lost changes=2 call_records=3");
}

TEST_F(StoppedDatabase, ShutdownTriesOnceMore) {
  store.stopped = false;
  async.reset();
  EXPECT_EQ(store.profile(alice).value(), "1");
}

TEST_F(AsynchronousStore, AnOutageThatOnlyACommitMetEndsByItself) {
  start();
  store.stopped = true;
  commit("1");
  EXPECT_EQ(first(1), Lines{"stopped"});
  EXPECT_FALSE(async->is_up());
  store.stopped = false;
  ASSERT_TRUE(recovers());
  commit("2");
  EXPECT_EQ(drain(), (Lines{"stopped", "committed 2"}));
  EXPECT_EQ(audited(), Lines{"2"});
}

// It hangs in its first transaction until it is resumed. The queue has four places.
class HungDatabase : public AsynchronousStore {
 protected:
  HungDatabase() {
    start(4);
    hang_in([&] { put("first"); });
  }

  const std::string silent = "the database does not answer";
};

TEST_F(HungDatabase, WritesQueueWithoutWaitingAndShareOneTransaction) {
  for (const char* xml : {"1", "2", "3"}) put(xml);
  EXPECT_TRUE(after(0s).empty());
  EXPECT_EQ(async->queue_length(), 4U);

  store.resume();
  EXPECT_EQ(drain(), (Lines{"put first", "put 1", "put 2", "put 3"}));
  EXPECT_EQ(store.batch_sizes, (std::vector<std::size_t>{1, 3}));
}

TEST_F(HungDatabase, AFullQueueFailsAtOnceAndKeepsWhatItHolds) {
  for (const char* xml : {"1", "2", "3", "too many"}) put(xml);
  async->read_profile(alice, note_read());
  EXPECT_TRUE(completed.empty());
  EXPECT_EQ(after(0s), Lines(2, "the database is not keeping up: its queue is full"));
  EXPECT_EQ(async->failed_writes(), 1U);
  EXPECT_EQ(async->queue_length(), 4U);
  EXPECT_EQ(log.lines(), Lines{"event=store_queue_full places=4"});

  store.resume();
  drain();
  EXPECT_EQ(store.profile(alice).value(), "3");
}

TEST_F(HungDatabase, BindingsAndAliasesBeyondTheQueueKeepTheirLatestStateUntilThereIsRoom) {
  for (const char* xml : {"1", "2", "3"}) put(xml);
  Binding binding = full_binding(alice, radio);
  for (int round = 0; round < 100; ++round) {
    binding.entity_tag = std::to_string(round);
    for (const Change& change :
         std::vector<Change>{DeleteBinding{alice, radio}, PutBinding{binding},
                             PutBinding{full_binding(bob, radio)}, DeleteBinding{bob, radio},
                             PutActivations{alice, {holding(alice, medic), holding(alice, driver)}},
                             DeleteActivation{alice, driver}})
      async->write(change, {});
  }
  EXPECT_EQ(async->queue_length(), 4U + 5U);
  store.resume();
  ASSERT_TRUE(recovers());
  EXPECT_EQ(async->failed_writes(), 0U);
  drain();
  EXPECT_EQ(store.bindings().value(), std::vector{binding});
  EXPECT_EQ(store.activations().value(), std::vector{holding(alice, medic)});
}

TEST_F(HungDatabase, WhatIsBeyondTheQueueIsBoundedAndIsStoredAtShutdown) {
  for (const char* xml : {"1", "2", "3"}) put(xml);
  async->write(PutBinding{full_binding(alice, radio)}, {});
  for (int i = 0; i < 100; ++i)
    async->write(DeleteBinding{alice, *ClientId::parse("urn:uuid:" + std::to_string(i))}, {});
  EXPECT_EQ(async->queue_length(), 4U + 1U + 32U);
  EXPECT_EQ(async->failed_writes(), 68U);
  store.resume();
  drain();
  EXPECT_EQ(store.bindings().value(), std::vector{full_binding(alice, radio)});
}

TEST_F(HungDatabase, CallRecordsGiveWayToChanges) {
  add_calls({"a"});
  add_calls({"b", "c"});
  add_calls({"too many"});
  put("1");
  EXPECT_EQ(async->lost_call_records(), 3U);
  EXPECT_EQ(async->failed_writes(), 0U);
  store.resume();
  EXPECT_EQ(drain(), (Lines{"put first", "put 1"}));
  EXPECT_EQ(stored_calls(), Lines{"a"});
}

TEST_F(HungDatabase, WritesStopWaitingLongBeforeItCountsAsDown) {
  after(375ms);
  put("1");
  EXPECT_EQ(after(0s), Lines{silent});
  async->catch_up([&] { completed.emplace_back("caught up"); });
  EXPECT_EQ(after(250ms), (Lines{silent, "caught up"}));
  EXPECT_TRUE(async->is_up());
  after(2500ms);
  EXPECT_FALSE(async->is_up());

  store.resume();
  ASSERT_TRUE(recovers());
  drain();
  EXPECT_EQ(store.profile(alice).value(), "1");
}

TEST_F(HungDatabase, ACommitThatFailsInTheQueueIsNeverMade) {
  commit("1");
  async->read_profile(alice, note_read());
  EXPECT_TRUE(after(3s).empty());
  EXPECT_EQ(after(125ms), Lines(3, silent));
  store.resume();
  EXPECT_EQ(drain().size(), 3U);
  EXPECT_EQ(profiles_in(store), (Profiles{{alice, "first"}}));
  EXPECT_TRUE(audited().empty());
}

TEST_F(AsynchronousStore, ACommitThatIsStoredAfterItsTimeOutSaysSo) {
  start();
  hang_in([&] { commit("1"); });
  after(4s);
  store.resume();
  EXPECT_EQ(drain(), (Lines{"the database does not answer", "late 1"}));
}

TEST_F(AsynchronousStore, WhatIsRejectedTakesNothingElseWithIt) {
  start();
  hang_in([&] { put("first"); });
  for (const char* xml : {"1", "2", "poison", "3", "poison"}) put(xml);
  add_calls({"a", "b", "poison", "c", "d"});
  add_calls({"e"});
  store.resume();
  ASSERT_TRUE(recovers());
  EXPECT_EQ(async->lost_call_records(), 1U);
  EXPECT_EQ(drain(), (Lines{"put first", "put 1", "put 2", "rejected", "put 3", "rejected"}));
  EXPECT_EQ(store.profile(alice).value(), "3");
  EXPECT_EQ(stored_calls(), (Lines{"a", "b", "c", "d", "e"}));
  EXPECT_EQ(log.lines(), Lines(3, "event=store_rejected reason=rejected"));
}

class Following : public AsynchronousStore {
 protected:
  Following() {
    store.shared = true;
    start();
    async->follow([this](const News& news) {
      if (news.service_configuration) completed.push_back(*news.service_configuration);
      for (const auto& devices : news.devices) completed.push_back("news " + devices.bindings.at(0).route);
    });
  }

  static Binding routed(const McpttId& user, const std::string& route) {
    auto binding = full_binding(user, radio);
    binding.route = route;
    return binding;
  }

  void bind(const std::string& route) {
    async->write(PutBinding{routed(alice, route)}, note("bound " + route));
  }
};

TEST_F(Following, NewsComesWithoutANotification) {
  async->catch_up([&] { completed.emplace_back("caught up"); });
  first(1);
  store.announce({.service_configuration = "1"});
  EXPECT_EQ(first(2), (Lines{"caught up", "1"}));
}

TEST_F(Following, NewsDoesNotWaitForAQueueOfRequests) {
  hang_in([&] { commit("first"); });
  store.announce({.service_configuration = "1"});
  for (int i = 0; i < 100; ++i) async->read_profile(alice, note_read());
  store.resume();
  EXPECT_EQ(first(2), (Lines{"committed first", "1"}));
}

TEST_F(Following, NewsOfDevicesWaitsForOurLastWriteAboutThem) {
  hang_in([&] { bind("1"); });
  store.announce({.devices = {{alice, {routed(alice, "stale")}}, {bob, {routed(bob, "of bob")}}}});
  bind("2");
  store.resume();
  EXPECT_EQ(first(4), (Lines{"news of bob", "news 2", "bound 1", "bound 2"}));
}

TEST_F(Following, WithheldNewsIsNotLostWithAWriteThatChangesNothing) {
  hang_in([&] { async->write(DeleteBinding{alice, console}, note("deleted")); });
  store.announce({.devices = {{alice, {routed(alice, "elsewhere")}}}});
  store.announce({.service_configuration = "1"});
  store.resume();
  EXPECT_EQ(first(3), (Lines{"1", "news elsewhere", "deleted"}));
}

TEST_F(Following, NewsFromAnOutageDoesNotUndoTheWritesThatWaited) {
  store.stopped = true;
  bind("ours");
  first(1);
  store.announce({.devices = {{alice, {routed(alice, "stale")}}}});
  store.stopped = false;
  EXPECT_EQ(first(2), (Lines{"stopped", "news ours"}));
  EXPECT_TRUE(recovers());
}

TEST_F(Following, NewsDoesNotUndoAWriteThatFoundTheQueueFull) {
  hang_in([&] { async->write(PutProfile{bob, "first"}, {}); });
  while (async->queue_length() < 1000) async->write(PutProfile{bob, "more"}, {});
  bind("ours");
  store.announce({.devices = {{alice, {routed(alice, "stale")}}}});
  store.resume();
  EXPECT_EQ(first(2), (Lines{"the database is not keeping up: its queue is full", "news ours"}));
}

TEST_F(Following, ABacklogIsReadNoFasterThanTheLoopTakesIt) {
  for (int i = 0; i < 50; ++i) store.announce({.service_configuration = "page"});
  EXPECT_TRUE(loop.run_until([&] {
    std::this_thread::yield();
    EXPECT_LE(store.pages_read, completed.size() + 1);
    return completed.size() == 50;
  }));
}

}  // namespace
}  // namespace mcptt::db::troubled
