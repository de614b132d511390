#include <filesystem>

#include "stack/base/text.hpp"
#include "tests/programs/site.hpp"

namespace mcptt::test {
namespace {

class Demo : public Site {
 protected:
  Running demo(const std::string& name, const std::string& demos = source_path("demo")) const {
    return run({"env", std::string("MCPTT_PROGRAMS=") + MCPTT_PROGRAMS, "MCPTT_OUTPUT=" + folder.path(),
                "MCPTT_DEMOS=" + demos, source_path("scripts/demo.sh"), name});
  }

  // Gives all that the demo printed.
  std::string expect_rungs(const std::string& name, std::initializer_list<const char*> rungs) const {
    const auto shown = demo(name);
    EXPECT_TRUE(shown->exits_with(0, 90s));
    std::string output = shown->output();
    for (const char* rung : rungs) EXPECT_TRUE(holds(output, rung));
    for (const auto line : split(output, "\n"))
      EXPECT_TRUE(!line.ends_with('|') || line.size() <= 110) << line;
    return output;
  }
};

TEST_F(Demo, ShowsPrivateCallsAsLadders) {
  const auto output =
      expect_rungs("private", {"- INVITE (Auto) -", ". Floor Granted .", " packets =", "warning 110 -"});
  EXPECT_FALSE(holds(output, "PUBLISH"));
}

TEST_F(Demo, ShowsAliases) {
  expect_rungs("alias", {"PUBLISH (activate medic)", "NOTIFY (medic activated)",
                         "300 Multiple Choices (alice)", "PUBLISH (take over dispatcher-north)",
                         "PUBLISH (deactivate dispatcher-north)", "warning 145"});
}

TEST_F(Demo, ShowsFirstToAnswerCalls) {
  expect_rungs("first-to-answer", {"INVITE (first-to-answer)", "183 ", "CANCEL"});
}

TEST_F(Demo, ShowsEmergencies) {
  expect_rungs("emergency", {"INVITE (Auto, emergency, alert)", "re-INVITE (no emergency, no alert)",
                             "Floor Revoke (cause 4)"});
}

TEST_F(Demo, ShowsForwarding) {
  expect_rungs("forwarding", {"warning 175", "request, immediate", "request, no-answer", "manual-input",
                              "MESSAGE (forwarding response, success)"});
}

TEST_F(Demo, ShowsTransfers) {
  expect_rungs("transfer",
               {"INVITE (transferred, Replaces)", "MESSAGE (transfer response, success)", "warning 170"});
}

TEST_F(Demo, ShowsRemotelyInitiatedCalls) {
  expect_rungs("remote", {"MESSAGE (remote-call request, quiet)", "MESSAGE (remote-call response, success)",
                          "warning 158"});
}

TEST_F(Demo, ShowsCallBack) {
  expect_rungs("call-back",
               {"MESSAGE (call-back request, high)", "MESSAGE (cancel-call-back response)", "warning 151"});
}

TEST_F(Demo, ShowsPreEstablishedSessions) {
  expect_rungs("pre-established",
               {"INVITE (pre-established session)", "- REFER (Auto) -", "~ Connect (from alice) ~",
                "~ Acknowledgement (accepted) ~", "REFER (method=BYE)", "re-INVITE (call from bob)",
                "INVITE (Auto, emergency, Replaces)", "Disconnect, warning 175", "REFER (Manual, forwarded)",
                "BYE (session)"});
}

TEST_F(Demo, ShowsEncryptedCalls) {
  expect_rungs("secure", {"PUBLISH (CSK, encrypted XML)", "INVITE (Auto, PCK, encrypted XML)",
                          "Recorded 600 ms", "first-to-answer SRTP", "200 OK (PCK, encrypted XML)",
                          "REFER (encrypted XML)", "Connect (from alice, PCK)", "488 "});
}

TEST_F(Demo, ShowsRegistrationAndCallsThroughKamailio) {
  expect_rungs("ims",
               {"- REGISTER", "401 Unauthorized", "REGISTER for sip:alice@ims.example.org, Expires: 600",
                "REGISTER for sip:alice@ims.example.org, Expires: 0", "INVITE (Manual)",
                " packets =", "- REFER (Auto) -"});
}

TEST_F(Demo, ShowsCallsAndTransfersWithAPartnerSystem) {
  const auto output =
      expect_rungs("partner", {"300 Multiple Choices (erin)", "MESSAGE (transfer response, success)",
                               "mcptt.partner.example logged caller=sip:bob@mcptt.example.org "
                               "callee=sip:erin@mcptt.partner.example"});
  EXPECT_EQ(occurrences(output, "transferred) -"), 4U);
}

TEST_F(Demo, ShowsAClusterThatLosesANode) {
  const auto output = expect_rungs(
      "cluster", {"node-1 logged caller=sip:alice@", "node-2 logged caller=sip:alice@",
                  "kill -9 has ended node-2", "found a node down", "node-1 logged caller=sip:bob@"});
  const std::string data(cut(output.substr(output.find("runs in ") + 8), ',').first);
  EXPECT_FALSE(std::filesystem::exists(data));
  for (const auto& left : {data, folder.path()}) EXPECT_TRUE(run({"pgrep", "-af", left})->exits_with(1));
}

TEST_F(Demo, GivesTheAddressOfAConsoleThatHasItsCalls) {
  folder.write("demos/traced/01-refused/description", "Dave may not call Alice.\n");
  folder.write("demos/traced/01-refused/1-dave.script", "call alice\nwait call_failed\n");
  folder.write("demos/traced/setup.sh", R"sh(after_scene() {
  local address
  address=$(console_address)
  curl -sS --noproxy '*' -H "Authorization: Bearer ${address#*#token=}" "${address%#*}" \
    "${address%console/*}api/v1/users/sip:dave@$domain/trace"
})sh");
  const auto shown = demo("traced", folder.path("demos"));
  EXPECT_TRUE(shown->exits_with(0, 90s));
  for (const char* text : {"Its console is at http://127.0.0.1:", "/console/#token=", "<title>mcpttd</title>",
                           R"("label":"INVITE)"})
    EXPECT_TRUE(holds(shown->output(), text));
}

TEST_F(Demo, FailsWhenACallFails) {
  folder.write("demos/broken/01-refused/description", "Dave may not call Carol.\n");
  folder.write("demos/broken/01-refused/1-dave.script", "call carol\nwait connected\n");
  folder.write("demos/broken/01-refused/2-carol.script", "wait incoming_call timeout=600\n");
  const auto shown = demo("broken", folder.path("demos"));
  EXPECT_TRUE(shown->exits_with(1));
  EXPECT_TRUE(holds(shown->output(), "1-dave.script:2: while waiting for connected, call 1 failed: 403"));
}

TEST_F(Demo, ListsItsNamesForAnUnknownOne) {
  const auto shown = demo("public");
  EXPECT_TRUE(shown->exits_with(2));
  EXPECT_TRUE(holds(shown->output(), "private"));
}

}  // namespace
}  // namespace mcptt::test
