// A node dies without a word.
#include <csignal>

#include "tests/programs/cluster_site.hpp"

namespace mcptt::test {
namespace {

class ClusterKill : public ClusterSite {
 protected:
  void expect_service_to_go_on_after(int signal);
};

void ClusterKill::expect_service_to_go_on_after(int signal) {
  open_cluster();
  const auto alice = with_session_at(two, "alice");
  const auto dave = with_session_at(two, "dave");
  const auto bob = log_on_at(one, "bob");
  const auto carol = log_on_at(one, "carol");
  ASSERT_TRUE(does(alice, "activate dispatcher-north\nwait aliases active=dispatcher-north"));
  const std::string erin = R"(<mcptt-user-profile XUI-URI="sip:erin@mcptt.example.org"><Common><MCPTTUserID>
<uri-entry>sip:erin@mcptt.example.org</uri-entry></MCPTTUserID></Common></mcptt-user-profile>)";
  ask_at(two, {"import", folder.write("erin.xml", erin)});

  two.process->signal(signal);
  const Instant death = now();
  alice->type("call carol\n");
  bob->type("call dave\n");
  ASSERT_TRUE(does(alice, "wait connected peer=carol"));
  ASSERT_TRUE(does(bob, "wait connected peer=dave"));
  EXPECT_LT(seconds_since(death), 3) << alice->output() << bob->output();
  for (const auto& [caller, callee] : {std::pair(&alice, &carol), std::pair(&bob, &dave)}) {
    EXPECT_TRUE(does(*caller, "tone 0.1\nhangup"));
    EXPECT_TRUE(does(*callee, "wait speech_started\nwait call_ended by=remote"));
    EXPECT_FALSE(holds((*callee)->output(), "call 2"));
  }

  for (const Running* client : {&alice, &dave})
    EXPECT_TRUE(does(*client, "wait session_opened session=2 timeout=10"));
  EXPECT_TRUE(does(carol, "call alias:dispatcher-north\nwait connected call=2 peer=alice\nhangup"));
  EXPECT_TRUE(does(
      alice,
      "wait connected peer=carol pre_established=true\ndeactivate dispatcher-north\nwait aliases active=\n"
      "activate dispatcher-north\nwait aliases active=dispatcher-north"));
  EXPECT_EQ(ask_at(one, {"profile", "erin"}), erin);
  EXPECT_TRUE(holds(ask_at(one, {"explain", "erin", "bob"}), "allow-private-call"));
  for (const Running* client : {&alice, &bob, &carol, &dave})
    EXPECT_EQ(occurrences((*client)->output_by_now(), "  authorised"), 1U);
  EXPECT_EQ(database.sql("SELECT node, count(*) FROM bindings GROUP BY node"), "one|4");
}

TEST_P(ClusterKill, ItsUsersCallAndAreCalledWithinThreeSeconds) { expect_service_to_go_on_after(SIGKILL); }

// As when its machine loses power, nothing closes its connections or refuses new ones.
TEST_P(ClusterKill, TheSameHoldsWhenItOnlyFallsSilent) { expect_service_to_go_on_after(SIGSTOP); }

TEST_P(ClusterKill, ItsCallsEndAndOthersGoOn) {
  open_cluster();
  const auto alice = with_session_at(two, "alice");
  const auto dave = with_session_at(two, "dave", {"--idle-checks", "1"});
  const auto bob = log_on_at(one, "bob");
  const auto carol = with_session_at(one, "carol");
  ASSERT_TRUE(
      does(carol, "call bob no-floor\nwait connected call=1\ncall alice no-floor\nwait connected call=2"));
  ASSERT_TRUE(does(alice, "call bob no-floor\nwait connected call=2"));

  kill(two);
  const Instant death = now();
  EXPECT_TRUE(does(carol, "use 1\ntone 0.2"));
  EXPECT_TRUE(does(bob, "wait speech_ended call=1 frames=10"));
  EXPECT_TRUE(does(dave, "wait session_closed by=loss\nwait session_opened session=2"));
  EXPECT_TRUE(does(alice, "wait call_ended by=loss\nwait call_ended by=loss"));
  for (const Running* client : {&bob, &carol}) EXPECT_TRUE(does(*client, "wait call_ended call=2 by=remote"));
  EXPECT_LT(seconds_since(death), 9);
  EXPECT_TRUE(does(alice, "wait session_opened session=2"));
  EXPECT_TRUE(does(bob, "use 1\ntone 0.2"));
  EXPECT_TRUE(does(carol, "wait speech_ended call=1 frames=10"));
  EXPECT_FALSE(holds(carol->output(), "session 2"));
}

TEST_P(ClusterKill, BothNodesDieAndComeBackWithEverything) {
  open_cluster();
  const auto alice = log_on_at(two, "alice");
  const auto bob = log_on_at(one, "bob");
  ASSERT_TRUE(does(alice, "activate dispatcher-north\nwait aliases active=dispatcher-north"));
  ASSERT_TRUE(eventually([&] { return !database.sql("SELECT * FROM activations").empty(); }));
  kill(one);
  kill(two);
  start_node(one);
  bring_back(two);
  EXPECT_TRUE(does(bob, "call alias:dispatcher-north\nwait connected peer=alice\ntone 0.1"));
  EXPECT_TRUE(does(alice, "wait speech_started"));
  for (const Running* client : {&alice, &bob})
    EXPECT_EQ(occurrences((*client)->output(), "  authorised"), 1U);
}

// Each write takes long enough for the node to die in it, had it answered first.
TEST_P(ClusterKill, WhatItHasJustAcknowledgedIsStored) {
  open_cluster();
  const auto bob = log_on_at(one, "bob");
  database.sql(
      R"(CREATE FUNCTION slowly() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN PERFORM pg_sleep(0.1); RETURN NULL; END $$;
CREATE TRIGGER slowly BEFORE INSERT ON bindings EXECUTE FUNCTION slowly();
CREATE TRIGGER slowly BEFORE INSERT ON activations EXECUTE FUNCTION slowly())");

  route_through(&two);
  const auto alice = registered("alice");
  kill(two);
  ASSERT_TRUE(holds(alice->output(), "  authorised"));
  EXPECT_EQ(database.sql("SELECT mcptt_id FROM bindings WHERE node = 'two'"), "sip:alice@mcptt.example.org");

  route_through(&one);
  ASSERT_TRUE(does(bob, "activate medic\nwait aliases active=medic"));
  kill(one);
  EXPECT_EQ(database.sql("SELECT mcptt_id FROM activations"), "sip:bob@mcptt.example.org");
}

INSTANTIATE_TEST_SUITE_P(By, ClusterKill, testing::Values("udp", "tcp"),
                         [](const auto& way) { return std::string(way.param); });

}  // namespace
}  // namespace mcptt::test
