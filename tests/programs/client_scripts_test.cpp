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
  expect_failure("call", "usage: call TARGET", 1);
  expect_failure("call bob loudly", R"(\"loudly\" is not an option of call)", 1);
  expect_failure("wait conected", "there is no event conected", 1);
  expect_failure("wait connected colour=red", "connected has no field colour", 1);
  expect_failure("sleep nan", "is not 0 to", 1);
  expect_failure("say absent.wav", "absent.wav", 1);
  expect_failure("hangup", "there is no call", 1);
}

TEST_F(ClientScript, MistakesInTheServicesCommandsAreNamed) {
  open();
  expect_failure("call alias:", "is neither an alias's name", 1);
  expect_failure("first-to-answer bob,alias:medic", "is an alias, where a user is needed", 1);
  expect_failure("first-to-answer bob,carol forced", "always manual", 1);
  expect_failure("activate medic now", "is not the option take-over", 1);
  expect_failure("emergency location=1,2", "a location goes only with alert", 1);
  expect_failure("forward bob", "no call is ringing", 1);
  expect_failure("fetch-profile", "this needs --xcap-root", 1);
  expect_failure("complete-transfer", "there is no consultation", 1);
  expect_failure("remote-call bob carol loudly", "is not an option of remote-call", 1);
  expect_failure("request-call-back bob soon", "is not low, normal or high", 1);
}

TEST_F(ClientScript, AliasesAreAListThatWaitLooksInto) {
  open();
  const auto bob = client("bob");
  EXPECT_TRUE(plays(bob,
                    "aliases\nwait aliases active=\nactivate medic\nactivate alias:dispatcher-north\n"
                    "wait aliases active=alias:medic active=dispatcher-north\naliases alice\nwait "
                    "alias_query_refused user=alice\n"));
  EXPECT_TRUE(holds(bob->output(), R"("active":[])"));
  EXPECT_TRUE(holds(bob->output(), R"(@mcptt.example.org","sip:)"));
}

TEST_F(ClientScript, CommandsApplyToACallThatWasInitiatedQuietly) {
  open();
  const auto bob = authorised("bob");
  const auto carol = authorised("carol");
  EXPECT_TRUE(plays(client("alice"), "remote-call bob carol quiet\nwait outcome success=true\n"));
  EXPECT_TRUE(plays(bob, "wait connected\ncalls\nhangup\nwait call_ended by=us\n"));
  EXPECT_TRUE(holds(bob->output(), R"("peer":"sip:carol@mcptt.example.org","state":"connected")"));
  EXPECT_FALSE(holds(bob->output(), "remote_call_started"));
}

TEST_F(ClientScript, AConsultationCanBeReleasedBeforeTheTransfer) {
  open();
  const auto bob = authorised("bob", {"--end-call-before-transfer"});
  const auto carol = authorised("carol");
  EXPECT_TRUE(plays(client("alice"),
                    "call bob\nwait connected\nconsult carol\nwait connected peer=carol\nwait hold\nuse 1\n"
                    "complete-transfer release\nwait call_ended call=2 by=us\nwait call_ended call=1 "
                    "by=remote\nwait outcome success=true\n"));
  EXPECT_TRUE(plays(carol, "wait incoming_call caller=bob transferred=true replaces=\n"));
}

TEST_F(ClientScript, WaitingCallBacksAreListed) {
  open();
  const auto alice = authorised("alice");
  EXPECT_TRUE(plays(client("bob"), "request-call-back alice\nwait call_back state=confirmed\n"));
  EXPECT_TRUE(plays(alice, "call-backs\n"));
  EXPECT_TRUE(
      holds(alice->output(), R"("waiting_call_back","by":"sip:bob@mcptt.example.org","urgency":"normal")"));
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
