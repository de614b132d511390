#include "server/admin/api.hpp"
#include "tests/services/redirection/redirection.hpp"

namespace mcptt::test {
namespace {

// The server writes to `store`, which the test reads.
class Records : public Redirection {
 protected:
  ~Records() override { server.stop(); }

  void start() {
    server.settings.cluster.name = "north";
    add_peer();
    server.start(&async);
  }

  std::vector<db::CallEntry> calls() {
    std::vector<db::CallEntry> all;
    must(store->for_each_call_entry([&](const db::CallEntry& entry) { all.push_back(entry); }));
    std::ranges::sort(all, {}, &db::CallEntry::id);
    return all;
  }

  std::vector<db::AuditEntry> audit() {
    std::vector<db::AuditEntry> all;
    must(store->for_each_audit_entry([&](const db::AuditEntry& entry) { all.push_back(entry); }));
    return all;
  }

  unsigned administer(std::string method, const std::string& path, std::string body = {}) {
    unsigned status = 0;
    server::admin_api(server.node(), server.log())(
        {std::move(method), "/api/v1/" + path, {{"authorization", "Bearer admin-token"}}, std::move(body)},
        [&](const http::Response& response) { status = response.status; });
    network.advance(1s);
    return status;
  }

  WallTime now() { return network.clock().wall(); }

  std::unique_ptr<db::Store> store = must(db::open_store("sqlite::memory:"));
  db::InlineStore async{*store, network.add_host()};
};

TEST_F(Records, AnAnsweredCallIsStoredASecondAfterItEnds) {
  start();
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  const WallTime started = now();
  alice.call(bob, ringing);
  network.advance(2s);
  bob.answer();
  network.advance(3s);
  bob.hang_up();
  EXPECT_TRUE(calls().empty());
  network.advance(1s);

  ASSERT_EQ(calls().size(), 1U);
  const auto call = calls().front();
  EXPECT_EQ(call, (db::CallEntry{.id = call.id,
                                 .node = "north",
                                 .call_id = call.call_id,
                                 .caller = uri_of("alice"),
                                 .callee = uri_of("bob"),
                                 .service = "private",
                                 .started = started,
                                 .answered = started + 2s,
                                 .ended = started + 5s,
                                 .outcome = "answered",
                                 .status = 200,
                                 .reason = "callee"}));
  EXPECT_THAT(server.last_call(), testing::EndsWith("call_id=" + call.call_id));
}

TEST_F(Records, ARefusedCallHasItsWarningAndOutlastsAShutdown) {
  start();
  add_user(restricted_alice()).call(add_user("carol"));
  server.stop();
  const auto call = calls().at(0);
  EXPECT_EQ(call.outcome, "refused");
  EXPECT_EQ(call.status, 403);
  EXPECT_EQ(call.warning, 144);
  EXPECT_THAT(call.reason, HasSubstr("PrivateCallList"));
  EXPECT_EQ(call.started, now());
  EXPECT_FALSE(call.answered);
}

TEST_F(Records, EachAttemptOfARedirectedCallHasTheChainSoFar) {
  start();
  auto& alice = add_user("alice");
  auto& bob = add_user(transferor("bob"));
  add_user(forwarding("carol", "immediate", "dave"));
  auto& dave = add_user(by_hand("dave"));
  auto& erin = add_user("erin");
  alice.call(bob, ringing);
  bob.answer();
  transfer(bob, id_of("carol"));
  network.advance(1s);
  alice.hang_up();
  alice.call(id_of("carol"), ringing);
  forward(dave, erin.id());
  erin.answer();
  erin.hang_up();
  network.advance(1s);

  std::multiset<std::pair<std::string, std::string>> chains;
  for (const auto& call : calls()) chains.emplace(call.callee, call.redirections);
  const auto by_bob = "transfer=" + uri_of("bob");
  const auto by_carol = "immediate=" + uri_of("carol");
  EXPECT_EQ(chains, (decltype(chains){{uri_of("bob"), ""},
                                      {uri_of("carol"), by_bob},
                                      {uri_of("dave"), by_bob + " " + by_carol},
                                      {uri_of("carol"), ""},
                                      {uri_of("dave"), by_carol},
                                      {uri_of("erin"), by_carol + " manual=" + uri_of("dave")}}));
}

TEST_F(Records, ACallToAnAliasNamesItAndItsHolder) {
  start();
  add_holder({"bob"});
  auto& alice = add_user("alice");
  must(alice.engine().call(desk, {}));
  network.settle();
  alice.hang_up();
  network.advance(1s);
  ASSERT_EQ(calls().size(), 2U);
  for (const auto& call : calls()) {
    EXPECT_EQ(call.called_alias, desk.str());
    EXPECT_EQ(call.callee, uri_of("bob"));
  }
  EXPECT_EQ(calls().front().outcome, "redirected");
}

TEST_F(Records, CallsAreNotStoredWhenSwitchedOff) {
  server.settings.records.calls = false;
  start();
  auto& alice = add_user("alice");
  alice.call(alice);
  server.stop();
  EXPECT_EQ(server.log().with("event=call ").size(), 1U);
  EXPECT_TRUE(calls().empty());
}

TEST_F(Records, AnIdleServerDeletesWhatHasPassedItsRetention) {
  server.settings.records.call_retention = std::chrono::days(2);
  server.settings.records.audit_retention = std::chrono::days(0);
  start();
  must(store->apply(std::vector<db::Change>{
      db::AddCallEntries{{{.id = "old", .ended = now() - 48h + 5min}, {.id = "new", .ended = now() - 47h}}},
      db::AddAuditEntry{{.id = "ancient"}}}));
  network.advance(4min);
  EXPECT_EQ(calls().size(), 2U);
  network.advance(3min);
  ASSERT_EQ(calls().size(), 1U);
  EXPECT_EQ(calls().front().id, "new");
  EXPECT_EQ(audit().size(), 1U);

  server.settings.records.audit_retention = std::chrono::days(365);
  server.start(&async);
  network.advance(1min);
  EXPECT_TRUE(audit().empty());
}

TEST_F(Records, EveryAdministrativeChangeIsAuditedAndNoRefusedOne) {
  start();
  const std::string bob = "users/sip%3Abob%40mcptt.example.org/";
  const WallTime began = now();
  const auto profile = ProfileDocument{"bob"}.xml();
  EXPECT_EQ(administer("PUT", bob + "profile", profile), 201U);
  EXPECT_EQ(administer("PUT", bob + "profile", "<broken"), 400U);
  administer("PUT", bob + "designated-device", R"({"client_id": "urn:uuid:1"})");
  administer("DELETE", bob + "designated-device");
  administer("DELETE", bob + "bindings");
  administer("DELETE", bob + "profile");
  administer("PUT", "service-config", service_config_xml(""));

  std::vector<std::string> actions;
  for (const auto& entry : audit()) actions.push_back(entry.action);
  ASSERT_THAT(actions, testing::ElementsAre("profile_stored", "device_designated", "device_designated",
                                            "bindings_deleted", "profile_deleted", "service_config_stored"));
  const auto first = audit().front();
  EXPECT_EQ(first.time, began);
  EXPECT_EQ(first.node, "north");
  EXPECT_EQ(first.subject, uri_of("bob"));
  EXPECT_THAT(first.detail, testing::StartsWith("octets=" + std::to_string(profile.size()) + " crc32="));
  EXPECT_EQ(audit().at(1).detail, "urn:uuid:1");
}

}  // namespace
}  // namespace mcptt::test
