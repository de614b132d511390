// What the nodes of a cluster must agree on.
#include <csignal>
#include <set>

#include "tests/programs/cluster_caller.hpp"
#include "tests/programs/cluster_site.hpp"

namespace mcptt::test {
namespace {

using ClusterState = ClusterSite;

TEST_P(ClusterState, AChangeReachesTheOtherNodeWithinASecond) {
  open_cluster();
  const auto alice = log_on_at(one, "alice");
  const auto bob = log_on_at(two, "bob");
  const auto comes_to_say = [&](const Node& node, const char* verdict) {
    return eventually([&] { return ask_at(node, {"explain", "alice", "bob"}).starts_with(verdict); }, 1s);
  };
  ASSERT_TRUE(comes_to_say(two, "allowed"));

  std::string disabled = contents_of(source_path("config/samples/users/alice.xml"));
  disabled.replace(disabled.find("<Status>true"), 12, "<Status>false");
  ask_at(one, {"import", folder.write("alice.xml", disabled)});
  EXPECT_TRUE(comes_to_say(two, "refused"));
  ask_at(two, {"import", source_path("config/samples/users/alice.xml")});
  EXPECT_TRUE(comes_to_say(one, "allowed"));

  EXPECT_TRUE(does(alice, "call bob\nwait connected"));
  ask_at(one, {"log-off", "bob"});
  EXPECT_TRUE(eventually([&] { return node_of("bob", two).empty(); }, 1s));
  EXPECT_TRUE(does(bob, "wait call_ended by=remote"));
}

TEST_P(ClusterState, AnAliasForOneHasOneHolderWhenTwoNodesActivateItAtOnce) {
  open_cluster();
  const auto bob = log_on_at(one, "bob");
  const auto carol = log_on_at(two, "carol");
  const auto told = [](const Running& client, std::string_view text) {
    return occurrences(client->output_by_now(), text);
  };
  constexpr std::string_view holding = "holds sip:dispatcher-north";
  constexpr std::string_view refusal = "was refused";
  const auto holders = [&] { return database.sql("SELECT mcptt_id FROM activations"); };
  // With every write slowed down, each node has decided before it can hear of the other.
  database.sql(
      R"(CREATE FUNCTION slowly() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_sleep(0.04); RETURN NULL; END $$;
CREATE TRIGGER slowly BEFORE INSERT ON activations EXECUTE FUNCTION slowly())");

  for (std::size_t round = 1; round <= 5; ++round) {
    const auto bobs_wins = told(bob, holding);
    for (const Running* client : {&bob, &carol}) (*client)->type("activate dispatcher-north\n");
    ASSERT_TRUE(eventually([&] {
      return told(bob, holding) + told(carol, holding) + told(bob, refusal) + told(carol, refusal) >=
             2 * round;
    })) << bob->output()
        << carol->output();
    ASSERT_EQ(told(bob, holding) + told(carol, holding), round) << bob->output() << carol->output();

    const bool bob_won = told(bob, holding) > bobs_wins;
    EXPECT_EQ(holders(), bob_won ? "sip:bob@mcptt.example.org" : "sip:carol@mcptt.example.org");
    ASSERT_TRUE(does(bob_won ? bob : carol, "deactivate dispatcher-north\nwait aliases active="));
    ASSERT_TRUE(eventually([&] { return holders().empty(); }));
    // Both nodes must have heard that it is free.
    for (const Node* node : {&one, &two})
      ASSERT_TRUE(eventually([&] { return holds(http(*node, "/metrics"), R"({table="activations"} 0)"); }));
  }
}

// Dave may call only Bob. His own client is stopped, or it would use the grant itself.
TEST_P(ClusterState, AGrantIsUsedOnceWhicheverNodesAreAsked) {
  open_cluster();
  ask({"import", source_path("demo/forwarding/01-immediate/bob.xml")});
  const auto dave = log_on_at(one, "dave");
  const auto bob = log_on_at(two, "bob");
  const auto carol = log_on_at(two, "carol");
  dave->signal(SIGSTOP);
  DirectCaller caller(core_host, ports[3], ports[0]);
  const auto call_carol = [&](const Node& node) {
    return caller.invite(node.host, "dave", "carol", "<call-forwarding-ind>true</call-forwarding-ind>");
  };
  EXPECT_EQ(caller.status_of(call_carol(two)), 403);
  EXPECT_EQ(caller.status_of(caller.invite(two.host, "dave", "bob")), 480);
  EXPECT_TRUE(eventually([&] { return holds(http(one, "/metrics"), R"({table="grants"} 1)"); }));

  const int at_two = call_carol(two);
  const int at_one = call_carol(one);
  EXPECT_EQ((std::set{caller.status_of(at_one), caller.status_of(at_two)}), (std::set{180, 403}));
  EXPECT_EQ(caller.status_of(call_carol(two)), 403);
  EXPECT_TRUE(does(carol, "wait incoming_call caller=dave"));
  EXPECT_FALSE(holds(carol->output_by_now(), "call 2"));
  dave->signal(SIGKILL);
}

TEST_P(ClusterState, TheDispatcherSendsADialogsRequestsOnlyToNodes) {
  open_cluster();
  EXPECT_TRUE(scripted_subscriber("stray_dialog.xml")->exits_with(0));
}

INSTANTIATE_TEST_SUITE_P(By, ClusterState, testing::Values("tcp"),
                         [](const auto& way) { return std::string(way.param); });

}  // namespace
}  // namespace mcptt::test
