#include <csignal>

#include "tests/programs/site.hpp"

namespace mcptt::test {
namespace {

class ClientScript : public Site {
 protected:
  void expect_failure(const std::string& script, std::string_view message, int line) const {
    folder.write("test.script", script);
    const auto alice = client("alice", {"--script", "test.script"});
    EXPECT_TRUE(alice->exits_with(1));
    EXPECT_TRUE(holds(alice->output(), message));
    EXPECT_TRUE(holds(alice->output(), R"("file":"test.script","line":)" + std::to_string(line) + "}"));
    EXPECT_TRUE(holds(alice->output(), "logged_off"));
  }
};

TEST_F(ClientScript, MistakesNameFileAndLine) {
  open();
  expect_failure("\xef\xbb\xbf# a comment\r\n\r\ndial bob", "there is no command dial", 3);
  expect_failure("call", "usage: call USER", 1);
  expect_failure("call bob loudly", R"(\"loudly\" is not an option of call)", 1);
  expect_failure("wait conected", "there is no event conected", 1);
  expect_failure("wait connected colour=red", "connected has no field colour", 1);
  expect_failure("sleep nan", "is not 0 to", 1);
  expect_failure("say absent.wav", "absent.wav", 1);
  expect_failure("hangup", "there is no call", 1);
}

TEST_F(ClientScript, AnEventIsConsumedOnceAndThenTimesOut) {
  open();
  expect_failure("wait authorised\nwait authorised timeout=0.05", "no authorised within 0.05 s", 2);
}

TEST_F(ClientScript, AFailedCallEndsAWaitForSomethingElse) {
  open();
  expect_failure("call bob\nwait connected", "while waiting for connected, call 1 failed: 404", 2);
  expect_failure("call bob\ntone 1", "call 1 failed: 404", 2);
}

TEST_F(ClientScript, CommandsApplyToTheChosenCall) {
  open();
  const auto bob = authorised("bob", {"--register"});
  const auto carol = authorised("carol");
  const auto alice = client("alice");
  EXPECT_TRUE(plays(alice,
                    "call bob priority=7 location=48.85,-2.35\ncall carol\nwait connected peer=carol\n"
                    "wait connected peer=bob\nuse 1\nhangup\nwait call_ended call=1\ncalls\n"));
  EXPECT_TRUE(holds(alice->output(), R"("event":"call","call":2,"peer":"sip:carol@mcptt.example.org")"));
  EXPECT_TRUE(plays(bob, "wait incoming_call priority=7\n"));
  EXPECT_TRUE(holds(bob->output(), R"("latitude":48.8)"));
}

TEST_F(ClientScript, DoesNotStartWithoutAuthorisation) {
  open();
  const auto stranger = client("mallory");
  EXPECT_TRUE(stranger->exits_with(1));
  EXPECT_TRUE(holds(stranger->output(), "403 service authorisation failed"));
}

TEST_F(ClientScript, DoesNotWaitForAServerThatIsNotThere) {
  write_settings();
  const auto alice = client("alice");
  EXPECT_TRUE(alice->exits_with(1));
  EXPECT_TRUE(holds(alice->output(), sip_address() + " is not there to authorise"));
}

TEST_F(ClientScript, ASignalLogsOffThoughStandardInputIsOpen) {
  open();
  for (const int number : {SIGINT, SIGTERM}) {
    const auto alice = authorised("alice");
    alice->signal(number);
    EXPECT_TRUE(alice->exits_with(0));
    EXPECT_EQ(ask({"bindings", "--json"}), "[]\n");
  }
}

TEST_F(ClientScript, ADeviceKeepsItsClientIdFromRunToRun) {
  open();
  for (const char* device : {"radio", "desk", "radio"})
    authorised("alice", {"--device", device})->signal(SIGKILL);
  EXPECT_EQ(occurrences(ask({"bindings"}), "urn:uuid:"), 2);
}

}  // namespace
}  // namespace mcptt::test
