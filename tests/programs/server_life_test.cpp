#include <csignal>

#include "stack/security/token_issuer.hpp"
#include "tests/programs/site.hpp"

namespace mcptt::test {
namespace {

using RealServer = Site;

constexpr std::string_view short_call = "call bob\nwait connected\nhangup\nwait call_ended\n";

TEST_F(RealServer, BindingsAndProfilesSurviveAKill) {
  transport = "udp";  // so that the clients notice nothing, and do not log on again
  open();
  const auto bob = authorised("bob");
  const auto alice = authorised("alice");
  const std::string bindings = ask({"bindings"});
  ASSERT_EQ(occurrences(bindings, "urn:uuid:"), 2);

  server->signal(SIGKILL);
  ASSERT_TRUE(server->exits_with(128 + SIGKILL));
  start_server();

  EXPECT_EQ(ask({"bindings"}), bindings);
  EXPECT_EQ(ask({"profile", "dave"}), contents_of(source_path("config/samples/users/dave.xml")));
  EXPECT_TRUE(plays(alice, short_call));
}

TEST_F(RealServer, LogsOneLineForEachCallAndNoSecret) {
  open("log.level = \"debug\"");
  const std::string token = security::issue_hs256(secret, *McpttId::parse("sip:alice@mcptt.example.org"),
                                                  std::chrono::system_clock::now() + 1h);
  folder.write("alice.token", token);
  folder.write("spoilt.token", token + "A");
  EXPECT_TRUE(client("alice", {"--token-file", "spoilt.token"})->exits_with(1));
  const auto bob = authorised("bob");
  const auto alice = client("alice", {"--token-file", "alice.token", "--trace", "alice.trace"});
  ASSERT_TRUE(plays(alice, std::string(short_call) + "call dave\nwait call_failed\n"));
  server->signal(SIGTERM);
  ASSERT_TRUE(server->exits_with(0));

  EXPECT_EQ(occurrences(server->output(), "event=call "), 2);
  EXPECT_TRUE(holds(server->output(), "outcome=answered caller=sip:alice@mcptt.example.org callee=sip:bob@"));
  EXPECT_TRUE(holds(server->output(), "outcome=refused"));
  const std::string all = server->output() + alice->output() + contents_of(folder.path("alice.trace"));
  EXPECT_FALSE(holds(all, token.substr(token.rfind('.') + 1)));
  EXPECT_FALSE(holds(all, secret));
  EXPECT_FALSE(holds(all, admin_token));
}

TEST_F(RealServer, BadSettingsStopStartUpWithFileLineAndCause) {
  write_settings("calls.ring_limt = 5");
  for (const auto& command : {Arguments{"mcpttd", "--config", "mcpttd.toml"},
                              Arguments{"mcpttd", "--config", "mcpttd.toml", "--check"}}) {
    const auto process = run(command);
    EXPECT_TRUE(process->exits_with(1));
    EXPECT_TRUE(holds(process->output(), "mcpttd.toml:10: unknown key \"calls.ring_limt\""));
  }
}

TEST_F(RealServer, CheckPassesGoodSettingsWithoutServing) {
  write_settings();
  const auto check = run({"mcpttd", "--config", "mcpttd.toml", "--check"});
  EXPECT_TRUE(check->exits_with(0));
  EXPECT_EQ(check->output(), "mcpttd.toml is valid\n");
}

TEST_F(RealServer, CallsGoOnWhileNobodyReadsTheLog) {
  open();
  server->fill_output_pipe();
  const auto bob = authorised("bob");
  std::string script;
  for (int call = 0; call < 20; ++call) script += short_call;
  EXPECT_TRUE(plays(client("alice"), script));
  EXPECT_TRUE(server->prints("event=call ", 20));
}

TEST_F(RealServer, SigtermReleasesCallsAtTheDeadlineAndExitsCleanly) {
  open("cluster.drain = 1");
  const auto bob = authorised("bob");
  const auto alice = authorised("alice");
  alice->type("call bob\n");
  ASSERT_TRUE(bob->prints("floor_taken"));
  ASSERT_TRUE(holds(ask({"calls"}), "connected"));

  server->signal(SIGTERM);
  EXPECT_TRUE(server->exits_with(0));
  EXPECT_TRUE(alice->prints(R"("event":"call_ended","call":1,"by":"remote")"));
  EXPECT_TRUE(bob->prints(R"("event":"call_ended","call":1,"by":"remote")"));
}

}  // namespace
}  // namespace mcptt::test
