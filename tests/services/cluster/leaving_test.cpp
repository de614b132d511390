// A node that dies, and one that drains.
#include "tests/services/cluster/cluster.hpp"

namespace mcptt::test {
namespace {

class Leaving : public Cluster {
 protected:
  void SetUp() override {
    Cluster::SetUp();
    log_on(first, allowed("alice", {"allow-request-private-call-call-back"}));
    log_on(second, {"bob"});
    log_on(second, {"carol"});
    log_on(second, {"dave"});
  }
  void drain_second() {
    second_node().drain([this] { drained = true; });
    network.settle();
  }
  bool drained = false;
};

TEST_F(Leaving, RequestsMadeAtTheMomentOfADeathAreServedWithinTwoSeconds) {
  server.stop_second();
  first->send(invite(as(first, "bob"), "alice"));
  first->send(invite(as(first, "alice"), "carol"));
  first->send(message(*first, "dave", request_of("private-call-call-back-request")));
  EXPECT_EQ(core->take_all(), Kinds{});
  network.advance(1700ms);
  EXPECT_THAT(core->take_all(), testing::UnorderedElementsAre("INVITE", "INVITE", "MESSAGE"));
  for (const char* name : {"bob", "carol", "dave"}) EXPECT_EQ(node_of(name), first_name) << name;
  expect_nothing_left();
}

TEST_F(Leaving, CallsWithADeadNodeEndAndOthersGoOn) {
  log_on(first, {"erin"});
  server.configure_service(element("private-call", element("hang-time", "PT600S")));
  acknowledge(call(first, "alice", "bob"));
  acknowledge(call(first, "erin", "alice"));
  server.stop_second();
  network.advance(5s);
  EXPECT_EQ(server.controlled_calls(), 2U);
  network.advance(1500ms);
  EXPECT_EQ(server.controlled_calls(), 1U);
  EXPECT_THAT(server.last_call(), HasSubstr("callee=" + uri_of("bob")));
}

TEST_F(Leaving, RestartTooQuickForTheProbesStillEndsItsCallsAndKeepsItsUsers) {
  acknowledge(call(first, "alice", "bob"));
  server.stop_second();
  server.start_second();
  network.advance(1s);
  first->take("BYE");
  EXPECT_EQ(node_of("bob"), second_name);
  EXPECT_THAT(call(first, "bob", "alice").header("Contact"), HasSubstr(second_name));
}

TEST_F(Leaving, NodeThatComesBackLearnsWhoWasAdopted) {
  server.stop_second();
  network.advance(2s);
  acknowledge(call(first, "bob", "alice"));
  server.start_second();
  EXPECT_THAT(call(second, "bob", "carol").header("Contact"), HasSubstr(first_name));
  EXPECT_EQ(node_of("carol"), second_name);
}

TEST_F(Leaving, DrainingNodeSaysSoAndItsUsersNewCallsGoThroughTheOther) {
  const Sip& running = call(second, "carol", "dave");
  acknowledge(running);
  drain_second();
  EXPECT_EQ(second->ask(second->write("OPTIONS", psi)).code(), "503");
  const Sip& refusal = second->ask(invite(as(second, "bob"), "alice"));
  EXPECT_EQ(refusal.code(), "503");
  EXPECT_NE(refusal.header("Retry-After"), "");
  acknowledge(call(first, "bob", "alice"));
  EXPECT_EQ(node_of("bob"), first_name);
  acknowledge(call(first, "alice", "dave"));
  EXPECT_EQ(node_of("dave"), first_name);

  network.advance(3s);
  EXPECT_FALSE(drained);
  EXPECT_EQ(second->ask(second->write_in_dialog(running, "BYE")).code(), "200");
  network.advance(1100ms);
  EXPECT_TRUE(drained);
  EXPECT_TRUE(server.node().members().all().empty());
  EXPECT_EQ(server.controlled_calls(), 2U);
}

TEST_F(Leaving, DrainReleasesWhatStillRunsAtTheDeadline) {
  acknowledge(call(second, "carol", "dave"));
  drain_second();
  network.advance(20s - 1ms);
  EXPECT_FALSE(drained);
  network.advance(1ms);
  EXPECT_TRUE(drained);
  EXPECT_THAT(second->take("BYE").text, HasSubstr("administrator-action"));
}

TEST_F(Leaving, DrainingNodeStillTakesTheCallThatItHasGranted) {
  server.provision(forwarding("alice", "immediate", "erin"));
  log_on(first, {"erin"});
  EXPECT_EQ(second->ask(invite(as(second, "bob"), "alice")).code(), "480/175");
  core->reply(core->take("MESSAGE"), 200);
  drain_second();
  first->send(invite(as(first, "bob"), "erin", {}, as_forwarded));
  EXPECT_THAT(answer(first).header("Contact"), HasSubstr(second_name));
}

TEST_F(Leaving, DrainWaitsForWritesThatAreNotStored) {
  server.shared_store(1).seems_down = true;
  drain_second();
  network.advance(10s);
  EXPECT_FALSE(drained);
  server.shared_store(1).seems_down = false;
  network.advance(100ms);
  EXPECT_TRUE(drained);
}

TEST_F(Leaving, DeadNodeIsStruckOffButALiveOneListsItselfAgain) {
  server.shared_store(0).write(db::DeleteNode{second_name}, {});
  network.settle();
  EXPECT_EQ(server.node().members().all().size(), 1U);
  server.stop_second();
  network.advance(9min);
  EXPECT_EQ(server.node().members().all().size(), 1U);
  network.advance(2min);
  EXPECT_EQ(server.node().members().all().size(), 0U);
}

}  // namespace
}  // namespace mcptt::test
