#include "tests/system/system.hpp"

namespace mcptt::test {
namespace {

class ReloadedSettings : public System {
 protected:
  void reload() { server.node().reload(server.settings); }
};

TEST_F(ReloadedSettings, ALowerLimitOnCallsSparesTheRunningOneAndRefusesTheNext) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  auto& carol = add_user("carol");
  alice.call(bob);
  server.settings.limits.calls_per_user = 1;
  reload();
  carol.call(bob);
  EXPECT_EQ(carol.refusal(), "486");
  EXPECT_EQ(bob.calls(), 1U);

  server.settings.limits.calls_per_user = 2;
  reload();
  carol.call(bob);
  EXPECT_EQ(bob.calls(), 2U);
}

TEST_F(ReloadedSettings, TheNextCallRingsForTheNewLimit) {
  auto& alice = add_user("alice");
  auto& bob = add_scripted_user("bob");
  server.settings.calls.ring_limit = 5s;
  reload();
  alice.call(id_of("bob"));
  bob.reply(bob.take("INVITE"), 180);
  network.advance(4s);
  EXPECT_EQ(alice.refusal(), "none");
  network.advance(2s);
  EXPECT_EQ(alice.refusal(), "480");
}

TEST_F(ReloadedSettings, TheNextLogOnBringsAUserDownToALowerLimitOfDevices) {
  for (int device = 0; device < 4; ++device) add_user("alice");
  server.settings.limits.devices_per_user = 2;
  reload();
  EXPECT_EQ(server.node().bindings().of(id_of("alice")).size(), 4U);
  auto& newest = add_peer();
  EXPECT_EQ(newest.ask(publish(newest, "alice", "urn:uuid:9")).code(), "200");
  EXPECT_EQ(server.node().bindings().of(id_of("alice")).size(), 2U);
}

TEST_F(ReloadedSettings, TheNextGrantBringsAUserDownToALowerLimit) {
  server::Grants grants(network.clock(), server.settings);
  for (const auto* target : {"bob", "carol", "dave"}) grants.add(id_of("alice"), {.target = id_of(target)});
  server.settings.limits.grants_per_user = 1;
  grants.add(id_of("alice"), {.target = id_of("erin")});
  EXPECT_EQ(grants.size(), 1U);
  EXPECT_NE(grants.find(id_of("alice"), server::Grant::Kind::transfer, id_of("erin")), nullptr);
}

TEST_F(ReloadedSettings, TokensAreHeldToTheNewAudience) {
  auto& peer = add_scripted_user("alice");
  server.settings.auth.audience = "another";
  reload();
  EXPECT_EQ(peer.ask(publish(peer, "alice", "urn:uuid:2")).code(), "403/101");
  server.settings.auth.audience.reset();
  reload();
  EXPECT_EQ(peer.ask(publish(peer, "alice", "urn:uuid:2")).code(), "200");
}

TEST_F(ReloadedSettings, AnIdleNodeThatKeptEverythingBeginsToDelete) {
  const auto store = must(db::open_store("sqlite::memory:"));
  db::InlineStore async{*store, network.add_host()};
  const auto audit_records = [&] {
    int count = 0;
    must(store->for_each_audit_entry([&](const db::AuditEntry&) { ++count; }));
    return count;
  };
  must(store->apply(std::vector<db::Change>{db::AddAuditEntry{{.id = "ancient"}}}));
  server.settings.records = {.call_retention = {}, .audit_retention = {}};
  server.start(&async);
  network.advance(5min);
  EXPECT_EQ(audit_records(), 1);
  server.settings.records.audit_retention = std::chrono::days(1);
  reload();
  network.advance(2s);
  EXPECT_EQ(audit_records(), 0);
  server.stop();
}

}  // namespace
}  // namespace mcptt::test
