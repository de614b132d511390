#include <future>

#include "db/store_thread.hpp"
#include "tests/db/shared_store.hpp"
#include "tests/db/troubled_store.hpp"

namespace mcptt::db::importing {
namespace {

using namespace test;

std::unique_ptr<Import> import_of(int users) {
  auto made = std::make_unique<Import>();
  made->audit = {.id = "i", .action = "import_stored", .subject = "i"};
  made->documents.push_back({McpttId(), "service"});
  for (int number = 0; number < users; ++number)
    made->documents.push_back({numbered_user(number), "imported"});
  return made;
}

void expect_all_or_nothing(Store& store) {
  const auto all = import_of(350);
  write(store, {PutProfile{numbered_user(349), "edited"}});
  const auto refused = store.import(*all);
  ASSERT_FALSE(refused);
  EXPECT_EQ(refused.error().message,
            "the profile of sip:349@example.org has been edited since the import read it");
  EXPECT_EQ(profiles_in(store), (Profiles{{numbered_user(349), "edited"}}));
  EXPECT_EQ(store.service_configuration().value(), std::nullopt);
  EXPECT_EQ(audits_in(store).size(), 0U);

  all->documents.back().replaces = fingerprint("edited");
  ASSERT_TRUE(store.import(*all));
  EXPECT_EQ(profiles_in(store).size(), 350U);
  EXPECT_EQ(store.profile(numbered_user(349)).value(), "imported");
  EXPECT_EQ(store.service_configuration().value(), "service");
  EXPECT_EQ(audits_in(store).size(), 352U);
}

TEST(Imports, SqliteTakesAllOrNothing) { expect_all_or_nothing(*opened("sqlite::memory:")); }

using SharedImports = SharedStore;

TEST_F(SharedImports, PostgresqlTakesAllOrNothing) { expect_all_or_nothing(*east); }

TEST_F(SharedImports, OtherNodesStoreLogInsMeanwhileAndHearOfEverything) {
  write(*west, {PutProfile{alice, "a"}});
  // The import waits in its last profile until the table `gate` has a row.
  server.sql(R"(CREATE TABLE gate (); GRANT SELECT ON gate TO mcptt;
CREATE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
  WHILE NOT EXISTS (SELECT FROM gate) LOOP PERFORM pg_sleep(0.01); END LOOP; RETURN NEW; END $$;
CREATE TRIGGER hold BEFORE INSERT ON profiles FOR EACH ROW WHEN (NEW.mcptt_id = 'sip:599@example.org')
  EXECUTE FUNCTION hold())");
  const auto all = import_of(600);
  auto stored = std::async(std::launch::async, [&] { return east->import(*all); });
  EXPECT_TRUE(comes_true("SELECT count(*) = 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'"));

  write(*west, {PutBinding{full_binding(alice, radio)}});
  const Change edit = PutProfile{numbered_user(1), "edited"};
  const auto edited = west->apply({&edit, 1});
  EXPECT_EQ(edited ? "" : edited.error().message, "an import is being stored; try again when it has ended");
  EXPECT_FALSE(west->failed_for_now());
  const auto early = west->news().value();
  EXPECT_EQ(early.profiles.size(), 1U);
  EXPECT_EQ(early.devices.size(), 1U);

  server.sql("INSERT INTO gate DEFAULT VALUES");
  ASSERT_TRUE(stored.get());
  write(*west, {PutProfile{bob, "b"}});
  std::size_t profiles = 0;
  std::optional<std::string> service;
  for (News news{.more = true}; news.more;) {
    news = west->news().value();
    profiles += news.profiles.size();
    if (news.service_configuration) service = news.service_configuration;
  }
  EXPECT_EQ(profiles, 601U);
  EXPECT_EQ(service, "service");
}

TEST(Imports, ALongOneIsNoOutageHoldsNoLogInAndComesBeforeLaterEdits) {
  troubled::Mailbox loop;
  troubled::SharedLog log;
  troubled::Lines completed;
  const auto note = [&](const std::string& what) {
    return
        [&, what](const Result<>& outcome) { completed.push_back(outcome ? what : outcome.error().message); };
  };
  const auto store = opened("sqlite::memory:");
  auto async = start_store_thread(*store, loop, 1000, &log);
  std::atomic<int> step = 0;
  async->begin_import([&](const Result<Store*>& /*own*/) {
    step = 1;
    step.wait(1);
  });
  EXPECT_TRUE(loop.run_until([&] { return step == 1; }));
  async->commit(PutProfile{bob, "edited"}, {.id = "e"}, note("edit"), {});
  async->write(PutBinding{full_binding(alice, radio)}, note("log-in"));
  loop.run();
  EXPECT_EQ(completed, troubled::Lines{"the database is storing an import"});
  loop.clock().advance(60s);
  EXPECT_TRUE(async->is_up());

  step = 2;
  step.notify_all();
  EXPECT_TRUE(loop.run_until([&] { return async->queue_length() == 0; }));
  loop.run();
  EXPECT_EQ(completed.size(), 1U);
  async->end_import();
  EXPECT_TRUE(loop.run_until([&] { return completed.back() == "edit"; }));
  async.reset();
  EXPECT_EQ(store->bindings().value().size(), 1U);
  EXPECT_EQ(log.lines(), troubled::Lines{});
}

}  // namespace
}  // namespace mcptt::db::importing
