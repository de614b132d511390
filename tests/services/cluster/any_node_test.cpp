// Any request may come to any node. The services themselves run in this layout too; see tests/CMakeLists.txt.
#include "tests/services/aliases/aliases.hpp"
#include "tests/services/cluster/cluster.hpp"

namespace mcptt::test {
namespace {

const Sip& activation_of_desk(Peer& way, const std::string& name) {
  const Part wanted{"application/pidf+xml",
                    "<presence entity='" + uri_of(name) +
                        "'><tuple id='urn:uuid:1'><status><functionalAlias functionalAliasID='" + desk.str() +
                        "'/></status></tuple></presence>"};
  return way.ask(way.write("PUBLISH", psi, "Event: presence\r\nExpires: 4294967295\r\n", wanted));
}

TEST_F(Cluster, UserIsServedWhereTheyLoggedOnWhicheverNodeGetsTheirRequest) {
  log_on(first, {"alice"});
  log_on(second, {"bob"});
  EXPECT_EQ(node_of("alice"), first_name);
  EXPECT_EQ(node_of("bob"), second_name);
  EXPECT_EQ(second->ask(publish(as(second, "alice"), "alice")).code(), "200");
  EXPECT_EQ(node_of("alice"), first_name);

  second->send(invite(as(second, "alice"), "bob", "Record-Route: <sip:scscf.ims.example.org;lr>\r\n"));
  const Sip& request = core->take("INVITE");
  EXPECT_EQ(request.from.to_string(), second_name);
  const Sip& callees = core->reply(request, 200, {}, sdp_of(*core));
  const Sip& success = second->take("200 INVITE");
  EXPECT_THAT(success.header("Contact"), HasSubstr(first_name));
  EXPECT_EQ(success.message.tokens("Via").size(), 1U);
  EXPECT_EQ(success.message.record_route.size(), 1U);
  network.advance(500ms);
  EXPECT_EQ(second->take("200 INVITE").text, success.text);  // repeated through the proxy until the ACK
  acknowledge(success);

  // A route by name leads back to the core, not to the node between.
  Peer to_second(network, address("192.0.2.201:5060"), address(second_name));
  to_second.send(core->write_in_dialog(callees, "BYE"));
  EXPECT_EQ(second->take("BYE").from.to_string(), first_name);
  expect_nothing_left();
}

TEST_F(Cluster, CancelAndFailuresPassTheNodeBetween) {
  log_on(first, {"alice"});
  log_on(first, {"bob"});
  const Sip& request = second->send(invite(as(second, "alice"), "bob"));
  const Sip& rung = core->take("INVITE");
  core->reply(rung, 180);
  second->take("180 INVITE");
  second->send(Peer::write_cancel(request));
  second->acknowledge(second->take("487 INVITE"));
  core->take("CANCEL");
  EXPECT_EQ(second->ask(invite(*second, "nobody")).code(), "404");
  expect_nothing_left();
}

TEST_F(Cluster, NodeAsksForNewsBeforeItCallsASenderUnknown) {
  log_on(second, {"bob"});
  server.shared_store(1).lags = true;
  log_on(first, {"alice"});
  ASSERT_TRUE(second_node().bindings().of(id_of("alice")).empty());
  EXPECT_THAT(call(second, "alice", "bob").header("Contact"), HasSubstr(first_name));
  EXPECT_EQ(second->ask(invite(as(second, "stranger"), "bob")).code(), "404/141");
}

TEST_F(Cluster, GrantIsUsedOnceWhicheverNodesAreAsked) {
  log_on(first, restricted_alice());
  log_on(second, forwarding("bob", "immediate", "carol"));
  log_on(second, {"carol"});
  EXPECT_EQ(first->ask(invite(as(first, "alice"), "bob")).code(), "480/175");
  core->reply(core->take("MESSAGE"), 200);
  EXPECT_EQ(second->ask(invite(as(second, "alice"), "carol", {}, as_forwarded)).code(), "100");
  for (Peer* way : {first, second})
    EXPECT_EQ(way->ask(invite(*way, "carol", {}, as_forwarded)).code(), "403/173");
  EXPECT_EQ(core->take_all(), Kinds{"INVITE"});
}

TEST_F(Cluster, AliasLimitHoldsWhenBothNodesActivateBeforeHearingOfTheOther) {
  server.configure_service(alias_list(definition("desk", 1)));
  log_on(first, holder("alice"));
  log_on(second, holder("bob"));
  server.shared_store(0).lags = server.shared_store(1).lags = true;
  EXPECT_EQ(activation_of_desk(*first, "alice").code(), "200");
  EXPECT_EQ(activation_of_desk(*second, "bob").code(), "200");
  for (const auto* node : server.running_nodes()) {
    ASSERT_EQ(node->activations().holders_of(desk).size(), 1U);
    EXPECT_EQ(node->activations().holders_of(desk).front().user, id_of("alice"));
  }
}

TEST_F(Cluster, OperatorsChangesAtOneNodeTakeEffectAtTheOther) {
  log_on(second, {"bob"});
  log_on(second, {"carol"});
  acknowledge(call(second, "bob", "carol"));
  auto& store = server.shared_store(0);
  store.write(db::PutProfile{id_of("bob"), ProfileDocument{.name = "bob", .call_list = {"dave"}}.xml()}, {});
  network.settle();
  EXPECT_EQ(second->ask(invite(*second, "carol")).code(), "403/144");

  store.write(db::DeleteBindings{id_of("carol")}, {});
  network.settle();
  EXPECT_THAT(second->take("BYE").text, HasSubstr("administrator-action"));
  store.write(db::DeleteProfile{id_of("bob")}, {});
  network.settle();
  EXPECT_EQ(second_node().bindings().size(), 0U);
  EXPECT_EQ(second_node().directory().profile(id_of("bob")), nullptr);
}

TEST_F(Cluster, NodeThatLagsDoesNotEndABindingThatItsOwnNodeHasRefreshed) {
  server.configure_service(alias_list(definition("desk", 1)));
  server.provision(holder("bob"));
  second->ask(publish(as(second, "bob"), "bob", "urn:uuid:1", "10"));
  activation_of_desk(*second, "bob");
  server.shared_store(0).lags = true;
  second->ask(publish(*second, "bob", "urn:uuid:1", "600"));
  network.advance(11s);
  EXPECT_EQ(server.node().bindings().size() + server.node().activations().size(), 0U);
  EXPECT_EQ(second_node().bindings().size(), 1U);
  server.shared_store(0).catch_up([] {});
  network.settle();
  EXPECT_EQ(node_of("bob"), second_name);
  for (const auto* node : server.running_nodes()) EXPECT_TRUE(node->activations().holds(id_of("bob"), desk));
}

TEST_F(Cluster, BindingExpiresOnlyOnceNewsHasConfirmedIt) {
  server.provision({"alice"});
  first->ask(publish(as(first, "alice"), "alice", "urn:uuid:1", "10"));
  server.shared_store(0).withholds_news = true;
  network.advance(11s);
  EXPECT_EQ(server.node().bindings().size(), 1U);
  server.shared_store(0).withholds_news = false;
  network.advance(5s);
  EXPECT_EQ(server.node().bindings().size(), 0U);
}

TEST_F(Cluster, NodeThatHasMissedAnAdoptionDoesNotEndTheBindingAtItsOldExpiry) {
  server.provision({"alice"});
  first->ask(publish(as(first, "alice"), "alice", "urn:uuid:1", "10"));
  server.shared_store(0).lags = true;
  auto refreshed = *second_node().bindings().of(id_of("alice")).at(0);
  refreshed.node = second_name;
  *refreshed.published_until += 10s;
  server.shared_store(1).write(db::PutBinding{refreshed}, {});
  network.advance(11s);
  EXPECT_EQ(node_of("alice"), second_name);
  EXPECT_EQ(second_node().bindings().size(), 1U);
  network.advance(10s);
  EXPECT_EQ(server.node().bindings().size() + second_node().bindings().size(), 0U);
}

TEST_F(Cluster, AnotherNodesUserCanBeCalledPastTheOldExpiryWhileNoNewsCanCome) {
  log_on(first, {"alice"});
  server.provision({"bob"});
  second->ask(publish(as(second, "bob"), "bob", "urn:uuid:1", "10"));
  server.shared_store(0).lags = server.shared_store(0).seems_down = true;
  second->ask(publish(*second, "bob", "urn:uuid:1", "600"));
  network.advance(20s);
  EXPECT_EQ(call(first, "alice", "bob").code(), "200");
}

TEST_F(Cluster, LogOffThatIsStoredLateDoesNotEndALaterLogOnAtAnotherNode) {
  server.configure_service(alias_list(definition("desk", 1)));
  server.provision(holder("alice"));
  network.settle();
  server.shared_store(0).hold_writes();
  const Sip& accepted = first->ask(publish(as(first, "alice"), "alice"));
  activation_of_desk(*first, "alice");
  first->ask(first->write("PUBLISH", psi,
                          "Event: poc-settings\r\nExpires: 0\r\nSIP-If-Match: " +
                              std::string(accepted.header("SIP-ETag")) + "\r\n"));
  ASSERT_EQ(server.node().bindings().size(), 0U);
  network.advance(1s);
  second->ask(publish(as(second, "alice"), "alice"));
  activation_of_desk(*second, "alice");

  server.shared_store(0).store_held_writes();
  network.settle();
  for (const auto* node : server.running_nodes()) {
    ASSERT_EQ(node->bindings().size(), 1U);
    EXPECT_TRUE(node->activations().holds(id_of("alice"), desk));
  }
  EXPECT_EQ(node_of("alice"), second_name);
}

TEST_F(Cluster, LogOnReplacesOneFromANodeWhoseClockIsAhead) {
  log_on(first, {"alice"});
  auto ahead = *server.node().bindings().of(id_of("alice")).at(0);
  ahead.authorised_at += 1min;
  server.shared_store(1).write(db::PutBinding{ahead}, {});
  network.settle();
  first->ask(publish(*first, "alice"));
  EXPECT_GT(second_node().bindings().of(id_of("alice")).at(0)->authorised_at, ahead.authorised_at);
}

TEST_F(Cluster, StartingNodeWithdrawsAnAliasOnlyOnceNewsHasConfirmedThatItMust) {
  server.configure_service(alias_list(definition("desk", 2)));
  log_on(first, holder("alice"));
  server.provision(holder("bob"));
  const auto alices = *server.node().bindings().of(id_of("alice")).at(0);
  auto& store = server.shared_store(0);
  server.stop_second();
  store.write(db::DeleteBindings{alices.user}, {});
  network.settle();
  for (const auto& user : {alices.user, id_of("bob")})
    store.write(db::PutActivations{user, {{desk, user, alices.client, alices.authorised_at}}}, {});
  network.settle();

  server.shared_store(1).withholds_news = server.shared_store(1).lags = true;
  server.start_second();
  store.write(db::PutBinding{alices}, {});
  server.shared_store(1).withholds_news = false;
  network.advance(2s);
  for (const auto* node : server.running_nodes()) {
    EXPECT_TRUE(node->activations().holds(alices.user, desk));
    EXPECT_FALSE(node->activations().holds(id_of("bob"), desk));
  }
}

TEST_F(Cluster, TwoNodesWithOneNameAreReported) {
  server.shared_store(1).write(db::PutNode{{first_name, "sip:192.0.2.9"}}, {});
  network.settle();
  EXPECT_EQ(server.log().with("node_name_taken").size(), 1U);
}

}  // namespace
}  // namespace mcptt::test
