// SIGTERM, and a rolling restart.
#include <fmt/core.h>

#include <csignal>

#include "tests/programs/cluster_caller.hpp"
#include "tests/programs/cluster_site.hpp"

namespace mcptt::test {
namespace {

class ClusterDrain : public ClusterSite {
 protected:
  static void drain(const Node& node) {
    node.process->signal(SIGTERM);
    ASSERT_TRUE(node.process->prints("event=draining"));
  }

  // A call from Alice at node two to Bob at node one is ended cleanly by node two, which exits. Gives the
  // seconds that this takes from SIGTERM.
  double time_release(const std::string& settings, bool second_signal) {
    open_cluster(settings);
    const auto alice = with_session_at(two, "alice");
    const auto bob = log_on_at(one, "bob");
    EXPECT_TRUE(does(alice, "call bob no-floor\nwait connected"));
    const Instant start = now();
    drain(two);
    if (second_signal) two.process->signal(SIGTERM);
    for (const Running* client : {&alice, &bob}) EXPECT_TRUE(does(*client, "wait call_ended by=remote"));
    const double taken = seconds_since(start);
    EXPECT_TRUE(two.process->exits_with(0));
    EXPECT_EQ(database.sql("SELECT outcome FROM call_records WHERE node = 'two'"), "answered");
    return taken;
  }
};

TEST_P(ClusterDrain, RefusesNewCallsAndLetsRunningOnesFinish) {
  open_cluster();
  const auto alice = with_session_at(two, "alice");
  const auto dave = with_session_at(two, "dave");
  const auto bob = log_on_at(one, "bob");
  const auto carol = log_on_at(one, "carol");
  ASSERT_TRUE(does(alice, "call carol no-floor\nwait connected pre_established=true"));
  DirectCaller direct(core_host, ports[3], ports[0]);
  EXPECT_EQ(direct.status_of(direct.options(two.host)), 200);
  EXPECT_TRUE(http(two, "/readyz").ends_with("200"));

  drain(two);
  EXPECT_TRUE(http(two, "/readyz").ends_with("503"));
  EXPECT_EQ(direct.status_of(direct.options(two.host)), 503);
  EXPECT_EQ(direct.status_of(direct.invite(two.host, "dave", "bob")), 503);
  EXPECT_TRUE(does(
      dave,
      "wait session_closed by=server\nwait session_opened\ncall bob\nwait connected pre_established=true"));
  EXPECT_EQ(node_of("dave", one), "one");

  ASSERT_TRUE(core->prints("node down"));
  EXPECT_TRUE(does(alice, "hold\nwait hold by_us=true\nresume\nwait hold by_us=false\ntone 0.2\nhangup"));
  EXPECT_TRUE(does(carol, "wait speech_ended frames=10\nwait call_ended by=remote"));
  EXPECT_TRUE(two.process->exits_with(0, 10s));
  EXPECT_TRUE(holds(two.process->output(), "ended_by=caller "));
  EXPECT_TRUE(does(alice, "wait session_opened session=2\ncall carol\nwait connected call=2"));
}

TEST_P(ClusterDrain, ARunningCallCanStillBeTransferred) {
  open_cluster();
  const auto dave = log_on_at(two, "dave");
  const auto bob = log_on_at(two, "bob");
  const auto carol = log_on_at(one, "carol");
  ASSERT_TRUE(does(dave, "call bob\nwait connected"));
  drain(two);
  ASSERT_TRUE(core->prints("node down"));
  EXPECT_TRUE(does(bob, "transfer carol\nwait outcome success=true timeout=10"));
  EXPECT_TRUE(does(dave, "wait connected peer=carol timeout=10"));
}

TEST_P(ClusterDrain, ReleasesCallsAtTheDeadline) {
  const double taken = time_release("cluster.drain = 2", false);
  EXPECT_GE(taken, 2);
  EXPECT_LT(taken, 5);
}

TEST_P(ClusterDrain, ASecondSignalDoesNotWait) { EXPECT_LT(time_release("cluster.drain = 600", true), 5); }

// Two callers call without a pause. A call that fails, or that ends before they hang up, ends their script.
TEST_P(ClusterDrain, ARollingRestartFailsNoCall) {
  open_cluster({}, {"NODE_CHOICE=4"});
  const auto alice = log_on_at(one, "alice");
  const auto carol = with_session_at(two, "carol");
  const auto dave = with_session_at(two, "dave");
  const auto bob = log_on_at(one, "bob");
  for (const auto& [caller, callee] : {std::pair(&alice, "carol"), std::pair(&dave, "bob")}) {
    for (int call = 0; call < 700; ++call)
      (*caller)->type(fmt::format("call {}\nwait connected\ntone 0.1\nhangup\n", callee));
  }
  const auto expect_more_calls = [&] {
    for (const Running* caller : {&alice, &dave})
      ASSERT_TRUE((*caller)->prints("connected", occurrences((*caller)->output_by_now(), "connected") + 5));
  };

  for (Node* node : {&one, &two}) {
    ASSERT_NO_FATAL_FAILURE(expect_more_calls());
    drain(*node);
    ASSERT_TRUE(node->process->exits_with(0, 20s));
    ASSERT_NO_FATAL_FAILURE(bring_back(*node));
  }
  ASSERT_NO_FATAL_FAILURE(expect_more_calls());
  for (const auto& [caller, callee] : {std::pair(&alice, &carol), std::pair(&dave, &bob)}) {
    const auto placed = occurrences((*caller)->output_by_now(), "connected");
    EXPECT_TRUE((*callee)->prints("connected", placed));
    for (const Running* client : {caller, callee}) {
      EXPECT_FALSE(holds((*client)->output(), "failed")) << (*client)->output();
      EXPECT_EQ(occurrences((*client)->output(), "  authorised"), 1U);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(By, ClusterDrain, testing::Values("udp", "tcp"),
                         [](const auto& way) { return std::string(way.param); });

}  // namespace
}  // namespace mcptt::test
