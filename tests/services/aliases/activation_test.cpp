// TS 24.379 9A.2, with the real client.
#include "tests/services/aliases/aliases.hpp"

namespace mcptt::test {
namespace {

using client::AliasRefused;
using client::AliasStatus;
using Held = std::vector<FunctionalAlias>;

constexpr const char* may_take_over = "allow-takeover-functional-alias-other-user";

using Activation = AliasesOfOneSystem;

TEST_F(Activation, AliasesAreActivatedAndDeactivatedOneByOne) {
  auto& alice = add_user(holder("alice"));
  alice.engine().activate_alias(desk);
  activate(alice, medic);
  EXPECT_EQ(alice.last<AliasStatus>().active, (Held{desk, medic}));

  alice.engine().deactivate_alias(desk);
  network.settle();
  EXPECT_EQ(alice.last<AliasStatus>().active, Held{medic});
  EXPECT_EQ(holders(desk), Names{});
  EXPECT_EQ(holders(medic), Names{"alice"});
  EXPECT_EQ(alice.count<AliasRefused>(), 0U);
  expect_nothing_left();
}

TEST_F(Activation, AliasOutsideTheProfileGets201) {
  auto& alice = add_holder(ProfileDocument{"alice"});
  EXPECT_EQ(code_of(alice.last<AliasRefused>().refusal), "403/201");
  EXPECT_EQ(holders(desk), Names{});
}

TEST_F(Activation, OwnerRefusesAnUndefinedAliasAndAnUnlistedUser) {
  define(definition("desk", 3, false, {"bob"}));
  auto& alice = add_holder(holder("alice"));
  activate(alice, medic);
  EXPECT_EQ(alice.count<AliasRefused>(), 2U);
  EXPECT_EQ(server.node().activations().size(), 0U);
}

TEST_F(Activation, FullAliasHasRoomOnceAHolderLeaves) {
  define(definition("desk", 1));
  auto& alice = add_holder(holder("alice"));
  auto& bob = add_holder(holder("bob"));
  EXPECT_EQ(bob.last<AliasRefused>().alias, desk);
  alice.engine().deactivate_alias(desk);
  network.settle();
  activate(bob, desk);
  EXPECT_EQ(holders(desk), Names{"bob"});
}

TEST_F(Activation, TakeOverIsOfferedAndThenReplacesTheOldestHolder) {
  define(definition("desk", 2, true));
  auto& alice = add_holder(holder("alice"));
  add_holder(holder("bob"));
  auto& carol = add_holder(holder("carol", may_take_over));
  EXPECT_TRUE(carol.last<AliasRefused>().take_over_possible);
  EXPECT_EQ(holders(desk), (Names{"alice", "bob"}));

  activate(carol, desk, true);
  EXPECT_EQ(holders(desk), (Names{"bob", "carol"}));
  EXPECT_EQ(alice.last<AliasStatus>().active, Held{});
  EXPECT_EQ(carol.last<AliasStatus>().active, Held{desk});
}

TEST_F(Activation, TakeOverNeedsBothTheAliasAndTheProfileToAllowIt) {
  define(definition("desk", 1, true) + definition("medic", 1, false));
  activate(add_holder(holder("alice")), medic);
  auto& bob = add_user(holder("bob"));
  auto& carol = add_user(holder("carol", may_take_over));
  activate(bob, desk, true);
  activate(carol, medic, true);
  EXPECT_FALSE(bob.last<AliasRefused>().take_over_possible);
  EXPECT_FALSE(carol.last<AliasRefused>().take_over_possible);
  EXPECT_EQ(holders(desk), Names{"alice"});
  EXPECT_EQ(holders(medic), Names{"alice"});
}

TEST_F(Activation, RestartKeepsTheHoldersInOrderAndTheyAreStillNotified) {
  add_holder(holder("carol"));
  auto& alice = add_holder(holder("alice"));
  add_holder(holder("bob"));
  server.start();
  EXPECT_EQ(holders(desk), (Names{"carol", "alice", "bob"}));

  network.advance(1min);
  EXPECT_EQ(holders(desk), (Names{"carol", "alice", "bob"}));
  server.provision({"alice"});
  network.settle();
  EXPECT_EQ(alice.engine().active_aliases(), Held{});
  server.start();
  EXPECT_EQ(holders(desk), (Names{"carol", "bob"}));
}

TEST_F(Activation, WhatWasWithdrawnWhileTheServerWasDownDoesNotComeBack) {
  add_holder(holder("alice"));
  server.stop();
  server.provision({"alice"});
  server.start();
  EXPECT_EQ(holders(desk), Names{});
}

TEST_F(Activation, EndsWhenTheHolderLogsOffOrIsLoggedOff) {
  auto& alice = add_holder(holder("alice"));
  auto& bob = add_holder(holder("bob"));
  alice.log_off();
  server.node_of(bob.id().str()).log_off(bob.id());
  network.settle();
  EXPECT_EQ(holders(desk), Names{});
  EXPECT_EQ(alice.last<AliasStatus>().active, Held{});
  EXPECT_EQ(bob.last<AliasStatus>().active, Held{});
  EXPECT_EQ(server.node().table_sizes().subscriptions, 0U);

  alice.log_on();
  activate(alice, desk);
  EXPECT_EQ(holders(desk), Names{"alice"});
}

TEST_F(Activation, BelongsToTheDeviceThatMadeIt) {
  auto& radio = add_holder(holder("alice"));
  auto& console = add_user(holder("alice"));
  activate(console, medic);
  EXPECT_EQ(radio.engine().active_aliases(), (Held{desk, medic}));
  radio.log_off();
  EXPECT_EQ(console.engine().active_aliases(), Held{medic});
}

TEST_F(Activation, ProfileWithdrawsItAndTheHolderIsTold) {
  auto& alice = add_holder(holder("alice"));
  auto& bob = add_holder(holder("bob"));
  add_holder(holder("carol"));
  auto disabled = holder("bob");
  disabled.enabled = false;
  for (const auto& profile : {ProfileDocument{"alice"}, disabled, holder("carol")}) server.provision(profile);
  network.settle();
  EXPECT_EQ(holders(desk), Names{"carol"});
  EXPECT_EQ(alice.last<AliasStatus>().active, Held{});
  EXPECT_EQ(bob.last<AliasStatus>().active, Held{});
}

TEST_F(Activation, ServiceConfigurationWithdrawsItAndTheHoldersAreTold) {
  auto& alice = add_holder(holder("alice"));
  auto& bob = add_holder(holder("bob"));
  auto& carol = add_holder(holder("carol"));
  define(definition("desk", 1, false, {"bob", "carol"}));
  EXPECT_EQ(holders(desk), Names{"bob"});
  EXPECT_EQ(alice.last<AliasStatus>().active, Held{});
  EXPECT_EQ(carol.last<AliasStatus>().active, Held{});
  define({});
  EXPECT_EQ(bob.last<AliasStatus>().active, Held{});
}

TEST_F(Activation, AnotherUserCanBeQueriedOnlyWithThePermission) {
  auto& alice = add_holder(holder("alice"));
  auto& bob = add_user(holder("bob", "allow-query-functional-alias-other-user"));
  bob.engine().query_aliases(alice.id());
  bob.engine().query_aliases(id_of("nobody"));
  alice.engine().query_aliases(bob.id());
  network.settle();
  EXPECT_EQ(bob.last<AliasStatus>().user, alice.id());
  EXPECT_EQ(bob.last<AliasStatus>().active, Held{desk});
  EXPECT_EQ(bob.last<client::AliasQueryRefused>().refusal.status, 404);
  EXPECT_EQ(alice.last<client::AliasQueryRefused>().refusal.status, 403);
  EXPECT_EQ(server.node().table_sizes().subscriptions, 1U);
}

TEST_F(Activation, ClientAndServerAgreeOverALossyNetwork) {
  auto& alice = add_user(holder("alice"), [](auto& settings) { settings.server.protocol = Protocol::udp; });
  network.set_conditions({.delay = 10ms, .jitter = 200ms, .loss = 0.15, .duplication = 0.1});
  for (int round = 0; round < 10; ++round) {
    alice.engine().activate_alias(desk);
    alice.engine().activate_alias(medic);
    alice.engine().deactivate_alias(round % 2 == 0 ? desk : medic);
    network.advance(1min);
    EXPECT_EQ(alice.engine().active_aliases(), Held{round % 2 == 0 ? medic : desk});
    EXPECT_EQ(holders(round % 2 == 0 ? desk : medic), Names{});
  }
  EXPECT_EQ(alice.count<AliasRefused>(), 0U);
}

}  // namespace
}  // namespace mcptt::test
