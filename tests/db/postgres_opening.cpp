#include <fmt/core.h>
#include <gmock/gmock.h>

#include <future>
#include <set>

#include "tests/db/shared_store.hpp"

namespace mcptt::db {
namespace {

using namespace test;
using testing::HasSubstr;

std::string refusal_of(const std::string& url) {
  const auto store = open_store(url);
  return store ? "it was opened" : store.error().message;
}

class PostgresOpening : public testing::Test {
 protected:
  void restore_version(int version) const {
    server.sql("SET ROLE mcptt;" +
               contents_of(source_path(fmt::format("tests/db/postgres_version_{}.sql", version))));
  }

  std::string url_with(const Postgres& second) const {
    return fmt::format("postgres://mcptt:{}@127.0.0.1:{},127.0.0.1:{}/mcptt", Postgres::password,
                       server.port(), second.port());
  }

  Postgres server;
};

TEST_F(PostgresOpening, NodesThatStartTogetherAllGetTheSchemaAndANumberOfTheirOwn) {
  std::vector<std::future<std::uint64_t>> starts(8);
  for (auto& start : starts)
    start = std::async(std::launch::async, [&] { return opened(server.url())->count_start().value(); });
  std::set<std::uint64_t> numbers;
  for (auto& start : starts) numbers.insert(start.get());
  EXPECT_EQ(numbers, (std::set<std::uint64_t>{1, 2, 3, 4, 5, 6, 7, 8}));
}

TEST_F(PostgresOpening, ADatabaseOfVersion1IsReadWhole) {
  restore_version(1);
  const auto store = opened(server.url());
  Binding binding = full_binding(alice, radio);
  binding.sharing_token = "0042";
  binding.sealed_key = std::string("\1\0\xff", 3);
  binding.node = "east";
  EXPECT_EQ(profiles_in(*store), (Profiles{{alice, "<p/>"}}));
  EXPECT_EQ(store->service_configuration().value(), "<s/>");
  EXPECT_EQ(store->bindings().value(), std::vector{binding});
  EXPECT_EQ(store->designations().value(), (std::vector{Designation{alice, radio}}));
  EXPECT_EQ(store->activations().value(), std::vector{holding(alice, medic)});
  EXPECT_EQ(store->nodes().value(), (std::vector{NodeEntry{"east", "sip:192.0.2.1:5060"}}));
  EXPECT_EQ(calls_in(*store), std::vector{full_call_entry()});
  EXPECT_EQ(audits_in(*store), std::vector{full_audit_entry()});
  EXPECT_EQ(store->count_start().value(), 42U);
  write(*store, {PutProfile{bob, "<b/>"}, AddCallEntries{{{.id = "c2"}}}});
  EXPECT_EQ(store->news().value(), (News{.profiles = {{bob, "<b/>"}}}));
}

TEST_F(PostgresOpening, ANewerSchemaIsLeftAlone) {
  opened(server.url());
  server.sql("UPDATE mcpttd_schema SET version = 99");
  EXPECT_EQ(refusal_of(server.url()),
            "cannot use the PostgreSQL database: it has schema version 99, from a newer mcpttd; this one "
            "knows versions up to 1");
  EXPECT_EQ(server.sql("SELECT version FROM mcpttd_schema"), "99");
}

TEST_F(PostgresOpening, AnotherProgramsTableOfTheSameNameIsLeftAlone) {
  server.sql("CREATE TABLE nodes (leaf int)");
  EXPECT_THAT(refusal_of(server.url()), HasSubstr("migration 1 failed: relation \"nodes\" already exists"));
  EXPECT_EQ(server.sql("SELECT tablename FROM pg_tables WHERE schemaname = 'public'"), "nodes");
}

TEST_F(PostgresOpening, AnEncodingThatCannotHoldAllTextIsRefused) {
  server.sql("CREATE DATABASE old OWNER mcptt TEMPLATE template0 ENCODING LATIN1");
  EXPECT_THAT(refusal_of(server.url() + "?dbname=old"),
              HasSubstr("its encoding is LATIN1, and must be UTF8"));
}

TEST_F(PostgresOpening, NoErrorHoldsThePassword) {
  for (const auto* form : {"mcptt:s3cret@{}/mcptt", "mcptt:s3cret%zz@{}/mcptt", "mcptt:s3cret@[{}/mcptt",
                           "mcptt:a@s3cret@{}/mcptt", "mcptt:s3cret/a@{}/mcptt", "{}/mcptt?password=a&s3cret",
                           "{}?password=a@s3cret", "mcptt:s3cret@{}/mcptt?colour=red"}) {
    const auto url =
        "postgresql://" + fmt::format(fmt::runtime(form), fmt::format("127.0.0.1:{}", server.port()));
    EXPECT_THAT(refusal_of(url), testing::AllOf(HasSubstr("cannot use"), testing::Not(HasSubstr("s3cret")),
                                                testing::Not(HasSubstr("\n"))))
        << form;
  }
  EXPECT_THAT(refusal_of(server.url() + "?password=wrong"), HasSubstr("password authentication failed"));
}

TEST_F(PostgresOpening, TlsIsUsedAndVerifiedAsTheUrlSays) {
  const Authority authority;
  const Authority stranger("Another CA");
  const auto verified = server.url() + "?sslmode=verify-full&sslrootcert=";
  EXPECT_THAT(refusal_of(verified + authority.ca_file()), HasSubstr("does not support SSL"));
  server.serve_tls(authority.issue("database", "IP:127.0.0.1"));
  EXPECT_THAT(refusal_of(verified + stranger.ca_file()), HasSubstr("certificate verify failed"));

  const auto store = opened(verified + authority.ca_file());
  EXPECT_EQ(
      server.sql(
          "SELECT bool_and(ssl) FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE usename = 'mcptt'"),
      "t");
  const std::string large(5'000'000, 'x');
  write(*store, {PutProfile{alice, large}});
  EXPECT_LT(time_of([&] { store->await_news(-1, 20s); }), 1s);
  EXPECT_TRUE(store->news().value().profiles.at(0).xml == large);
}

TEST_F(PostgresOpening, TheNextHostTakesOverFromOneThatIsStoppedOrFrozen) {
  const Postgres second;
  opened(second.url());
  const auto store = opened(url_with(second));
  server.stop();
  write(*store, {PutProfile{alice, "<a/>"}});
  EXPECT_EQ(second.sql("SELECT mcptt_id FROM profiles"), alice.str());
  server.start();
  server.freeze();
  EXPECT_LT(time_of([&] { EXPECT_EQ(opened(url_with(second))->profile(alice).value(), "<a/>"); }), 5s);
}

TEST_F(PostgresOpening, AHostThatTakesNoWritesIsPassedOver) {
  const Postgres second;
  server.sql("ALTER ROLE mcptt SET default_transaction_read_only = on");
  write(*opened(url_with(second)), {PutProfile{alice, "<a/>"}});
  EXPECT_EQ(second.sql("SELECT mcptt_id FROM profiles"), alice.str());
}

}  // namespace
}  // namespace mcptt::db
