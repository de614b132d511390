// SIPp as the client that a redirection depends on. Dave may call only Bob, so he reaches Carol by a grant.
#include <fmt/core.h>

#include "stack/security/token_issuer.hpp"
#include "tests/programs/site.hpp"

namespace mcptt::test {
namespace {

class SippRedirection : public Site, public testing::WithParamInterface<const char*> {
 protected:
  // Gives Bob these elements, and leave to make and take calls.
  void open_with_bob(std::string_view elements) {
    transport = GetParam();
    open();
    ask({"import",
         folder.write("bob.xml", fmt::format(R"(<mcptt-user-profile XUI-URI="sip:bob@mcptt.example.org">
<ruleset><rule><actions><allow-private-call>true</allow-private-call>
<allow-private-call-participation>true</allow-private-call-participation>
<allow-automatic-commencement>true</allow-automatic-commencement>
<anyExt>{}</anyExt></actions></rule></ruleset></mcptt-user-profile>)",
                                             elements))});
  }

  testing::AssertionResult sipp_plays(const std::string& user, const std::string& scenario) const {
    const auto token = security::issue_hs256(secret, *McpttId::parse("sip:" + user + "@mcptt.example.org"),
                                             std::chrono::system_clock::now() + 1h);
    const auto scenarios = source_path("tests/programs/scenarios/");
    Arguments command{"sipp", "-sf", scenarios + scenario, "-oocsf", scenarios + "message_recipient.xml"};
    command.insert(command.end(), {"-m", "1", "-nostdin", "-t", transport == "tcp" ? "t1" : "u1",
                                   "-max_socket", "100", "-key", "token", token});
    command.insert(command.end(),
                   {"-i", host, "-ci", host, "-mi", host, "-p", std::to_string(ports[2]), "-cp",
                    std::to_string(ports[3]), "-mp", std::to_string(ports[4]), sip_address()});
    return run(command)->exits_with(0);
  }
};

TEST_P(SippRedirection, CallerFollowsAnImmediateForwarding) {
  open_with_bob(
      "<allow-call-forwarding>true</allow-call-forwarding><call-forwarding-on>true</call-forwarding-on>"
      "<call-forwarding-condition>immediate</call-forwarding-condition>"
      "<call-forwarding-target>sip:carol@mcptt.example.org</call-forwarding-target>");
  const auto bob = authorised("bob");
  const auto carol = authorised("carol");
  ASSERT_TRUE(sipp_plays("dave", "forwarded_caller.xml"));
  EXPECT_TRUE(plays(carol, "wait connected peer=dave\nwait call_ended by=remote\n"));
  EXPECT_TRUE(
      server->prints("type=forwarding-private-call-response sender=sip:dave@mcptt.example.org "
                     "recipient=sip:bob@mcptt.example.org status=200"));
}

TEST_P(SippRedirection, TransferorHandsACallOn) {
  open_with_bob(
      "<allow-call-transfer>true</allow-call-transfer>"
      "<allow-call-transfer-to-any-user>true</allow-call-transfer-to-any-user>");
  const auto dave = authorised("dave");
  const auto carol = authorised("carol");
  ASSERT_TRUE(sipp_plays("bob", "transferor.xml"));
  EXPECT_TRUE(plays(dave, "wait connected peer=carol call=2\nwait call_ended call=1 by=remote\n"));
  EXPECT_TRUE(plays(carol, "wait connected peer=dave\n"));
}

INSTANTIATE_TEST_SUITE_P(Transports, SippRedirection, testing::Values("udp", "tcp"));

}  // namespace
}  // namespace mcptt::test
