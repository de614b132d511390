#include "tests/programs/site.hpp"

namespace mcptt::test {
namespace {

class ClientSessions : public Site {
 protected:
  Running with_a_session(const std::string& user, Arguments options = {}) const {
    options.insert(options.end(), {"--sessions", "1"});
    auto process = client(user, options);
    EXPECT_TRUE(process->prints("session_opened"));
    return process;
  }

  void expect_error(const Arguments& options, std::string_view script, std::string_view message) const {
    const auto alice = client("alice", options);
    alice->type(script);
    EXPECT_TRUE(alice->exits_with(1));
    EXPECT_TRUE(holds(alice->output(), message));
  }
};

TEST_F(ClientSessions, AreOpenedListedAndClosed) {
  open();
  const auto alice = client("alice");
  EXPECT_TRUE(
      plays(alice,
            "open-session\nopen-session\nwait session_opened session=1\nwait session_opened session=2\n"
            "close-session 1\nwait session_closed session=1 by=us\nsessions\n"
            "close-session\nwait session_closed session=2 by=us\nsessions\n"));
  EXPECT_EQ(occurrences(alice->output(), R"("event":"session",)"), 1);
  EXPECT_TRUE(holds(alice->output(), R"("event":"session","session":2})"));
  EXPECT_EQ(occurrences(alice->output(), "no_sessions"), 1);
}

TEST_F(ClientSessions, ThePolicyDecidesUnlessTheCallSaysOtherwise) {
  open();
  const auto bob = authorised("bob");
  const auto call = [](const std::string& option, const std::string& in_session) {
    return "call bob " + option + "\nwait connected pre_established=" + in_session + " timeout=10\nhangup\n";
  };
  EXPECT_TRUE(plays(with_a_session("alice", {"--session-policy", "on-demand"}),
                    call("", "false") + call("pre-established", "true") + "session-policy pre-established\n" +
                        call("", "true") + call("on-demand", "false")));
}

TEST_F(ClientSessions, AMovedSessionStillCarriesSpeech) {
  open();
  const auto bob = with_a_session("bob", {"--trace", "bob.trace"});
  const auto alice = with_a_session("alice");
  // Calls go on demand until the server has answered the move, as it has by the time it refuses this one.
  bob->type("move-session\ncall nobody\nwait call_failed\n");
  bob->type("call alice\nwait connected pre_established=true\nwait floor_granted\nrelease\n");
  EXPECT_TRUE(plays(alice, "wait floor_taken\nwait floor_idle\ntone 0.2\n"));
  EXPECT_TRUE(plays(bob, "wait speech_started\n"));
  EXPECT_TRUE(holds(contents_of(folder.path("bob.trace")), "sent\tsip\tre-INVITE"));
}

TEST_F(ClientSessions, TheTraceHasEachMessageOnce) {
  open();
  const auto bob = with_a_session("bob", {"--trace", "bob.trace"});
  const auto alice = with_a_session("alice", {"--trace", "alice.trace"});
  alice->type("call bob\nwait floor_granted\nhangup\n");
  EXPECT_TRUE(plays(bob, "wait call_ended by=remote\n"));
  EXPECT_TRUE(plays(alice, ""));

  const std::string traces = contents_of(folder.path("alice.trace")) + contents_of(folder.path("bob.trace"));
  for (const char* line :
       {"sent\tsip\tREFER (Answer-Mode: Auto)", "received\tsession\tConnect (to bob, unconfirmed)",
        "received\tsession\tConnect (from alice)", "sent\tsip\tREFER (method=BYE)", "\tDisconnect"}) {
    EXPECT_EQ(occurrences(traces, line), 1) << line << " in\n" << traces;
  }
  EXPECT_EQ(occurrences(traces, "sent\tsession\tAcknowledgement (accepted)"), 3);
}

TEST_F(ClientSessions, AreOpenedAtTheirOwnPsi) {
  open(R"(sessions.psi = "sip:sessions@mcptt.example.org")");
  EXPECT_TRUE(plays(client("alice", {"--sessions", "1"}), "wait session_refused status=404\n"));
  EXPECT_TRUE(plays(with_a_session("alice", {"--session-psi", "sip:sessions@mcptt.example.org"}), ""));
}

TEST_F(ClientSessions, MistakesAreNamed) {
  open();
  const auto bob = authorised("bob");
  expect_error({}, "close-session\n", "no session is open");
  expect_error({}, "move-session one\n", "there is no such session");
  expect_error({}, "session-policy sometimes\n", "the policy is on-demand or pre-established");
  expect_error({"--sessions", "2"}, "wait session_opened\nwait session_opened\nclose-session\n",
               "several sessions are open");
  expect_error({"--sessions", "1"}, "wait session_opened\ncall bob\nmove-session\n", "the session is in use");
  for (const char* option :
       {"--sessions", "--session-policy", "--call-checks", "--idle-checks", "--session-psi"}) {
    const auto alice = client("alice", {option, "many"});
    EXPECT_TRUE(alice->exits_with(2));
    EXPECT_TRUE(holds(alice->output(), option));
  }
}

}  // namespace
}  // namespace mcptt::test
