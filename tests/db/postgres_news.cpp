#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <future>

#include "tests/db/shared_store.hpp"

namespace mcptt::db {
namespace {

using namespace test;
using PostgresNews = SharedStore;

std::vector<Change> numbered_profiles(int first, int count) {
  std::vector<Change> changes;
  changes.reserve(static_cast<std::size_t>(count));
  for (int number = first; number < first + count; ++number)
    changes.emplace_back(PutProfile{numbered_user(number), "<p/>"});
  return changes;
}

// Applies all the news of profiles that there is.
void follow_profiles(Store& store, Profiles& known) {
  for (bool more = true; more;) {
    const auto news = store.news().value();
    for (const auto& one : news.profiles) {
      if (one.xml)
        known[one.user] = *one.xml;
      else
        known.erase(one.user);
    }
    more = news.more;
  }
}

TEST_F(PostgresNews, EveryNodeGetsThePresentStateOfWhatChangedOnce) {
  EXPECT_TRUE(west->is_shared());
  write(*east, {PutProfile{alice, "<old/>"}, PutServiceConfiguration{"<s/>"}, PutNode{{"east", "sip:e"}}});
  write(*east, {PutProfile{alice, "<a/>"}, PutDesignation{alice, radio}, PutBinding{full_binding(bob, radio)},
                PutActivations{bob, {holding(bob, medic)}}});
  const News expected{std::vector<NodeEntry>{{"east", "sip:e"}},
                      "<s/>",
                      {{alice, "<a/>", radio}},
                      {{bob, {full_binding(bob, radio)}, {holding(bob, medic)}}}};
  for (auto* node : {east.get(), west.get()}) {
    EXPECT_EQ(node->news().value(), expected);
    EXPECT_EQ(node->news().value(), News{});
  }
}

TEST_F(PostgresNews, EachKindOfChangeIsNewsOfItsOwnKey) {
  const News no_profile{.profiles = {{alice}}};
  const News no_devices{.devices = {{alice}}};
  const std::vector<std::pair<Change, News>> cases{
      {DeleteProfile{alice}, {.profiles = {{alice}}, .devices = {{alice}}}},
      {PutDesignation{alice, radio}, {.profiles = {{alice, std::nullopt, radio}}}},
      {DeleteDesignation{alice}, no_profile},
      {PutProfile{alice, ""}, {.profiles = {{alice, ""}}}},
      {PutBinding{full_binding(alice, radio)}, {.devices = {{alice, {full_binding(alice, radio)}}}}},
      {DeleteBinding{alice, radio}, no_devices},
      {DeleteBindings{alice}, no_devices},
      {MoveBindings{alice, "east"}, no_devices},
      {PutActivations{alice}, no_devices},
      {DeleteActivation{alice, medic}, no_devices},
      {DeleteNode{"east"}, {.nodes = std::vector<NodeEntry>()}},
      {AddCallEntries{{full_call_entry()}}, {}},
      {AddAuditEntry{full_audit_entry()}, {}},
      {PruneRecords{WallTime(9s), WallTime(9s)}, {}}};
  for (const auto& [change, news] : cases) {
    write(*east, {change});
    EXPECT_EQ(west->news().value(), news) << "change " << change.index();
  }
}

TEST_F(PostgresNews, ItBeginsWhenTheStoreIsOpened) {
  write(*east, {PutProfile{alice, "<a/>"}});
  const auto late = opened(server.url());
  EXPECT_EQ(profiles_in(*late).size(), 1U);
  write(*east, {PutProfile{bob, "<b/>"}});
  EXPECT_TRUE(late->bindings());
  EXPECT_EQ(late->news().value(), (News{.profiles = {{bob, "<b/>"}}}));
}

TEST_F(PostgresNews, AWaitingNodeWakesWithinASecond) {
  auto waiting = std::async(std::launch::async, [&] { west->await_news(-1, 20s); });
  EXPECT_EQ(waiting.wait_for(100ms), std::future_status::timeout);
  write(*east, {PutProfile{alice, "<a/>"}});
  EXPECT_EQ(waiting.wait_for(1s), std::future_status::ready);
}

TEST_F(PostgresNews, ANotificationThatCameDuringOtherWorkIsNotLost) {
  write(*east, {PutProfile{alice, "<a/>"}});
  write(*west, {AddAuditEntry{full_audit_entry()}});
  EXPECT_LT(time_of([&] { west->await_news(-1, 20s); }), 1s);
  EXPECT_FALSE(west->news().value().empty());
  EXPECT_GE(time_of([&] { west->await_news(-1, 100ms); }), 100ms);
}

TEST_F(PostgresNews, AReadableDescriptorEndsTheWait) {
  const int readable = open("/dev/null", O_RDONLY | O_CLOEXEC);
  EXPECT_LT(time_of([&] { west->await_news(readable, 20s); }), 1s);
  close(readable);
}

TEST_F(PostgresNews, MuchNewsComesInPagesWithoutWaiting) {
  write(*east, numbered_profiles(0, 6000));
  const auto first = west->news().value();
  EXPECT_EQ(first.profiles.size(), 256U);
  EXPECT_TRUE(first.more);
  EXPECT_LT(time_of([&] { west->await_news(-1, 20s); }), 1s);
  Profiles known;
  follow_profiles(*west, known);
  EXPECT_EQ(known.size(), 6000U - 256U);
}

TEST_F(PostgresNews, ABindingNeverComesBeforeItsProfileOrItsNode) {
  write(*east,
        {PutProfile{alice, "<old/>"}, PutNode{{"east", "sip:old"}}, PutBinding{full_binding(alice, radio)}});
  write(*east, numbered_profiles(0, 300));
  write(*east, {PutProfile{alice, "<a/>"}, PutNode{{"east", "sip:e"}}});
  const auto page = west->news().value();
  EXPECT_TRUE(page.more);
  EXPECT_EQ(page.devices.size(), 1U);
  EXPECT_EQ(std::ranges::count(page.profiles, ProfileNews{alice, "<a/>"}), 1);
  EXPECT_EQ(page.nodes, (std::vector<NodeEntry>{{"east", "sip:e"}}));
}

TEST_F(PostgresNews, ANodeThatWasCutOffCatchesUp) {
  server.sql("CREATE ROLE remote LOGIN PASSWORD 'p' IN ROLE mcptt");
  const auto remote = opened(server.url() + "?user=remote&password=p");
  write(*east, {PutProfile{alice, "<a/>"}});
  Profiles known;
  follow_profiles(*remote, known);
  server.sql("ALTER ROLE remote NOLOGIN");
  server.sql("SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE usename = 'remote'");
  write(*east, {DeleteProfile{alice}, PutProfile{bob, "<b/>"}});
  EXPECT_FALSE(remote->news());
  EXPECT_TRUE(remote->failed_for_now());

  server.sql("ALTER ROLE remote LOGIN");
  EXPECT_TRUE(remote->nodes());
  EXPECT_LT(time_of([&] { remote->await_news(-1, 20s); }), 1s);
  follow_profiles(*remote, known);
  EXPECT_EQ(known, (Profiles{{bob, "<b/>"}}));
}

// With numbers from a sequence, the reader would pass the slow transaction's number before it could see it.
TEST_F(PostgresNews, ASlowTransactionIsNotMissedForAQuickerOneThatBeganLater) {
  server.sql(
      "CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(0.7); RETURN "
      "NULL; END';"
      "CREATE TRIGGER slow AFTER INSERT ON designations EXECUTE FUNCTION dawdle()");
  const auto reader = opened(server.url());
  auto slow = std::async(std::launch::async, [&] {
    write(*east, {PutProfile{alice, "<a/>"}, PutDesignation{alice, radio}});
  });
  ASSERT_TRUE(comes_true("SELECT count(*) = 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'"));
  write(*west, {PutProfile{bob, "<b/>"}});
  Profiles known;
  follow_profiles(*reader, known);
  slow.get();
  follow_profiles(*reader, known);
  EXPECT_EQ(known, (Profiles{{alice, "<a/>"}, {bob, "<b/>"}}));
}

TEST_F(PostgresNews, AReaderAmongBusyWritersEndsUpWithWhatIsStored) {
  const auto reader = opened(server.url());
  const auto churn = [](Store* node, int step) {
    for (int round = 0; round < 200; ++round)
      write(*node, {PutProfile{numbered_user(round * step % 150), std::to_string(round)},
                    DeleteProfile{numbered_user(round * 11 % 150)}});
  };
  Profiles known;
  for (const auto& writer : {std::async(std::launch::async, churn, east.get(), 1),
                             std::async(std::launch::async, churn, west.get(), 7)}) {
    while (writer.wait_for(0s) != std::future_status::ready) follow_profiles(*reader, known);
  }
  follow_profiles(*reader, known);
  EXPECT_FALSE(known.empty());
  EXPECT_EQ(known, profiles_in(*east));
}

TEST_F(PostgresNews, ItGoesOnAfterTheDatabaseHasGoneBackInTime) {
  write(*east, numbered_profiles(0, 10));
  EXPECT_EQ(west->news().value().profiles.size(), 10U);
  server.sql("TRUNCATE profiles, change_log; UPDATE change_counter SET last = 0");
  write(*east, {PutProfile{alice, "<a/>"}});
  EXPECT_EQ(west->news().value(), (News{.profiles = {{alice, "<a/>"}}}));
}

TEST_F(PostgresNews, OfTwoActivationsAtOnceOnlyOneTakesTheLastPlace) {
  const auto activate = [](Store* node, const McpttId& user) {
    write(*node, {PutActivations{user, {holding(user, medic)}, {{medic, 1}}}});
  };
  // Each stays uncommitted for long enough that the other could count the holders meanwhile.
  server.sql(
      "CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(0.3); RETURN "
      "NULL; END';"
      "CREATE TRIGGER slow AFTER INSERT ON activations EXECUTE FUNCTION dawdle()");
  auto other = std::async(std::launch::async, activate, east.get(), alice);
  activate(west.get(), bob);
  other.get();
  EXPECT_EQ(east->activations().value().size(), 1U);
  const auto devices = west->news().value().devices;
  ASSERT_EQ(devices.size(), 2U);
  EXPECT_EQ(devices[0].activations.size() + devices[1].activations.size(), 1U);
}

}  // namespace
}  // namespace mcptt::db
