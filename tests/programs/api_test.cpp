// The admin API of real servers.
#include <fmt/core.h>
#include <poll.h>

#include <future>

#include "stack/http/client.hpp"
#include "tests/files/postgres.hpp"
#include "tests/programs/site.hpp"

namespace mcptt::test {
namespace {

class RealApi : public Site {
 protected:
  static constexpr const char* bobs_profile = "/api/v1/users/sip:bob@mcptt.example.org/profile";

  static http::Response send_to(const std::string& address, http::Request request,
                                std::string_view token = admin_token) {
    request.headers.push_back({"Authorization", "Bearer " + std::string(token)});
    return http::Client(Url::parse("http://" + address, "").value()).send(request).value();
  }
  http::Response send(http::Request request, std::string_view token = admin_token) const {
    return send_to(admin_address(), std::move(request), token);
  }

  // A connection that sends this much, and then nothing.
  net::Socket stalled_after(std::string_view bytes) const {
    auto socket = net::Socket::open(Family::v4, SOCK_STREAM).value();
    EXPECT_TRUE(socket.connect(loopback_port(ports[1])));
    pollfd connected{socket.descriptor(), POLLOUT, 0};
    EXPECT_EQ(poll(&connected, 1, 10'000), 1);
    EXPECT_EQ(::send(socket.descriptor(), bytes.data(), bytes.size(), MSG_NOSIGNAL), std::ssize(bytes));
    return socket;
  }

  static bool is_closed_within(const net::Socket& socket, Duration patience) {
    pollfd closed{socket.descriptor(), POLLRDHUP, 0};
    return poll(&closed, 1, static_cast<int>(patience / 1ms)) == 1;
  }

  // From the log-ins to the hang-up.
  testing::AssertionResult a_call_is_made() const {
    const auto bob = authorised("bob");
    return plays(authorised("alice"), "call bob\nwait connected\nhangup\n");
  }
};

TEST_F(RealApi, RefusesWrongTokensAndLargeBodies) {
  const std::string reader = "a-read-token-that-only-this-test-knows";
  folder.write("read.token", reader);
  open("admin.read_token_file = 'read.token'");
  const auto profile = send({"GET", bobs_profile}, reader);
  EXPECT_EQ(profile.status, 200U);
  EXPECT_EQ(send({"GET", bobs_profile}, "wrong").status, 401U);
  EXPECT_EQ(send({"DELETE", bobs_profile}, reader).status, 403U);

  std::string padded = profile.body;
  padded.resize(1U << 20U, ' ');
  EXPECT_EQ(send({"PUT", bobs_profile, {}, padded}).status, 204U);
  const auto large = send({"PUT", bobs_profile, {}, padded + ' '});
  EXPECT_EQ(large.status, 413U);
  EXPECT_TRUE(holds(large.body, "larger than 1048576 octets"));
  EXPECT_EQ(http::find_header(large.headers, "Cache-Control"), "no-store");
}

TEST_F(RealApi, SlowAndIdleConnectionsDelayNoCallAndAreClosed) {
  open();
  const std::array<std::string_view, 3> beginnings{
      "", "GET /api/v1/us", "PUT /api/v1/service-config HTTP/1.1\r\nContent-Length: 9\r\n\r\n<"};
  std::vector<net::Socket> stalled;
  stalled.reserve(240);
  while (stalled.size() < 240) stalled.push_back(stalled_after(beginnings.at(stalled.size() % 3)));
  EXPECT_TRUE(a_call_is_made());
  EXPECT_EQ(send({"GET", "/api/v1/users"}).status, 200U);
  for (const auto& socket : stalled) ASSERT_FALSE(is_closed_within(socket, 0s));
  for (const auto& socket : stalled) ASSERT_TRUE(is_closed_within(socket, 70s));
}

class RealApiOnPostgres : public RealApi {
 protected:
  RealApiOnPostgres() { database_url = database.url(); }
  ~RealApiOnPostgres() override { server.reset(); }

  // The first node has read its settings, so the file can be used again.
  void add_second_node() {
    host = "127.0.0.2";
    write_settings();
    auto settings = contents_of(folder.path("mcpttd.toml"));
    settings.replace(settings.find(admin_address()), admin_address().size(), second_address);
    second = run({"mcpttd", "--config", folder.write("second.toml", settings)});
    ASSERT_TRUE(second->prints("event=started"));
  }

  // All at once, at each node in turn. Gives how many got each status.
  std::map<unsigned, int> patch_together(const std::vector<std::string>& patches,
                                         const std::vector<http::Header>& headers = {}) const {
    std::vector<std::future<http::Response>> answers;
    answers.reserve(patches.size());
    for (const auto& patch : patches) {
      answers.push_back(std::async(std::launch::async, send_to,
                                   answers.size() % 2 == 0 ? admin_address() : second_address,
                                   http::Request{"PATCH", bobs_profile, headers, patch}, admin_token));
    }
    std::map<unsigned, int> statuses;
    for (auto& answer : answers) ++statuses[answer.get().status];
    return statuses;
  }

  Postgres database;
  std::string second_address = "127.0.0.1:" + std::to_string(ports[2]);
  Running second;
};

TEST_F(RealApiOnPostgres, WritersAtTwoNodesNeitherShareATagNorLoseAChange) {
  open();
  ASSERT_NO_FATAL_FAILURE(add_second_node());
  // With every write slowed down, each writer has read the profile before another has stored it.
  database.sql(
      R"(CREATE FUNCTION slowly() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_sleep(0.05); RETURN NULL; END $$;
CREATE TRIGGER slowly AFTER UPDATE ON profiles FOR EACH ROW EXECUTE FUNCTION slowly())");
  for (int round = 0; round < 3; ++round) {
    const std::string tag(http::find_header(send({"GET", bobs_profile}).headers, "ETag").value());
    const auto named = [&](int writer) {
      return fmt::format(R"({{"display_name": "{} {}"}})", round, writer);
    };
    EXPECT_EQ(patch_together({named(1), named(2), named(3), named(4)}, {{"If-Match", tag}}),
              (std::map<unsigned, int>{{200, 1}, {412, 3}}));
  }

  const std::vector<std::string> members{
      R"("display_name":"Robert")",          R"("max_authorizations":7)",
      R"("transfer_list":["sip:a@x"])",      R"("transfer_aliases":["sip:b@x"])",
      R"("incoming_call_list":["sip:c@x"])", R"("private_call_list":["sip:d@x"])"};
  std::vector<std::string> patches;
  patches.reserve(members.size());
  for (const auto& member : members) patches.push_back(fmt::format("{{{}}}", member));
  EXPECT_EQ(patch_together(patches), (std::map<unsigned, int>{{200, 6}}));
  const auto profile = send_to(second_address, {"GET", bobs_profile, {{"Accept", "application/json"}}}).body;
  for (const auto& member : members) EXPECT_TRUE(holds(profile, member));
  EXPECT_EQ(database.sql("SELECT count(*) FROM audit_records WHERE action = 'profile_patched'"), "9");
  EXPECT_EQ(occurrences(server->output_by_now() + second->output_by_now(), "event=store_"), 0U);
}

TEST_F(RealApiOnPostgres, ASearchThatCrawlsEndsInTimeAndLeavesTheStoreUp) {
  open();
  // Each row then takes a moment to read, as among millions that are not in memory.
  database.sql(R"(INSERT INTO audit_records (id, time, node, source, action, subject, detail)
  SELECT n, extract(epoch FROM now()) * 1e6, '', '', '', '', '' FROM generate_series(1, 100000) AS n;
CREATE FUNCTION slow(number bigint) RETURNS boolean LANGUAGE plpgsql AS
  $$ BEGIN IF number % 1000 = 0 THEN PERFORM pg_sleep(0.03); END IF; RETURN true; END $$;
ALTER TABLE audit_records ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
CREATE POLICY slow ON audit_records USING (slow(number)) WITH CHECK (true))");
  auto search = std::async(std::launch::async, [&] {
    return send({"GET", "/api/v1/audit-records?action=none"});
  });
  EXPECT_TRUE(a_call_is_made());
  const auto page = search.get();
  EXPECT_EQ(page.status, 200U);
  EXPECT_TRUE(holds(page.body, R"({"items":[],"next":")"));
  EXPECT_EQ(occurrences(server->output_by_now(), "event=store_"), 0U);
}

TEST_F(RealApiOnPostgres, ListsFailWhileTheDatabaseIsAwayAndACallCanStillBeReleased) {
  open();
  const auto bob = authorised("bob");
  const auto alice = authorised("alice");
  alice->type("call bob\n");
  ASSERT_TRUE(alice->prints("connected"));
  EXPECT_EQ(send({"GET", "/api/v1/users"}).status, 200U);
  database.stop();
  ASSERT_TRUE(server->prints("event=store_down"));
  EXPECT_EQ(send({"GET", "/api/v1/users"}).status, 503U);
  EXPECT_TRUE(holds(send({"GET", "/api/v1/overview"}).body, R"("store_up":false)"));
  const auto calls = send({"GET", "/api/v1/calls"}).body;
  const auto id = cut(std::string_view(calls).substr(calls.find(R"("id":")") + 6), '"').first;
  EXPECT_EQ(send({"DELETE", "/api/v1/calls/" + std::string(id)}).status, 204U);
  EXPECT_TRUE(bob->prints("call_ended"));

  database.start();
  ASSERT_TRUE(server->prints("event=store_up"));
  EXPECT_EQ(send({"PATCH", bobs_profile, {}, "{}"}).status, 200U);
  EXPECT_TRUE(holds(send({"GET", "/api/v1/audit-records"}).body, "call_released"));
}

}  // namespace
}  // namespace mcptt::test
