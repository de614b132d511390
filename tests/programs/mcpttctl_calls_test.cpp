#include "tests/programs/operated_site.hpp"

namespace mcptt::test {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

class McpttctlCalls : public OperatedSite {
 protected:
  std::size_t count_of(const Arguments& arguments) const { return facts(arguments).as_array().size(); }
};

TEST_F(McpttctlCalls, ACallIsListedCountedAndReleased) {
  open();
  const auto bob = authorised("bob", {"--sessions", "1"});
  ASSERT_TRUE(bob->prints("session_opened"));
  const auto alice = authorised("alice");
  alice->type("call bob\n");
  ASSERT_TRUE(alice->prints(R"("event":"connected")"));
  EXPECT_THAT(ask({"sessions", "--user", "bob"}), ContainsRegex("sip:bob@.* true\n"));
  EXPECT_EQ(count_of({"sessions", "--user", "alice"}), 0U);
  EXPECT_THAT(ask({"calls", "--user", "carol"}), HasSubstr("No calls in progress"));
  EXPECT_THAT(ask({"status", "--exit-code"}), ContainsRegex("\nUsers +4\nDevices +2\n.*\nCalls now +1\n"));

  const std::string id(facts({"calls", "--user", "bob"}).at(0).at("id").as_string());
  EXPECT_EQ(ask({"release", id}), "Released " + id + ".\n");
  EXPECT_TRUE(alice->prints("call_ended"));
  ends_with(4, {"release", id, "--exit-code"});
  EXPECT_THAT(ask({"status"}), ContainsRegex("\nCalls ended +1 answered\n"));
  EXPECT_EQ(facts({"status"}).at("domain"), "mcptt.example.org");
}

TEST_F(McpttctlCalls, RecordsAreFilteredAndTheNewestFiftyComeByDefault) {
  open();
  const auto bob = authorised("bob");
  const auto alice = authorised("alice");
  std::string script = "call bob\nwait connected\nhangup\nwait call_ended\n";
  for (int call = 0; call < 51; ++call) script += "call alice\nwait call_failed\n";
  ASSERT_TRUE(plays(authorised("dave"), script));
  ASSERT_TRUE(comes_to_have_call_records(52));

  const std::string newest = ask({"call-records"});
  EXPECT_EQ(occurrences(newest, "refused  403     144"), 50);
  EXPECT_THAT(newest, HasSubstr("These are the newest 50."));
  EXPECT_EQ(count_of({"call-records", "--limit", "3"}), 3U);
  EXPECT_EQ(count_of({"call-records", "--all", "--failed", "--since", "10m"}), 51U);
  EXPECT_EQ(count_of({"call-records", "--all", "--warning", "144", "--caller", "dave"}), 51U);
  EXPECT_EQ(count_of({"call-records", "--user", "bob", "--since", "2020-01-01"}), 1U);
  EXPECT_EQ(count_of({"call-records", "--callee", "dave"}), 0U);
  EXPECT_EQ(count_of({"call-records", "--since", "2099-01-01T00:00:00Z"}), 0U);
  EXPECT_THAT(ask({"call-records", "--until", "2h"}), HasSubstr("No call record matches."));
  const std::string call(facts({"call-records", "--outcome", "answered"}).at(0).at("call_id").as_string());
  EXPECT_THAT(ask({"call-records", "--call-id", call, "--csv"}),
              ContainsRegex("^ended,caller,[^\n]*\n[^\n]*,answered,200,,[^\n]*\r\n$"));
  EXPECT_THAT(ask({"status"}), ContainsRegex("\nWarning 144 +51 .user not authorised"));
}

TEST_F(McpttctlCalls, AuditRecordsTellWhatWasDoneToWhom) {
  open();
  ask({"delete", "carol"});
  ask({"delete", "dave"});
  EXPECT_EQ(facts({"audit-records", "--limit", "1"}).at(0).at("subject"), "sip:dave@mcptt.example.org");
  EXPECT_EQ(count_of({"audit-records", "--action", "profile_deleted", "--since", "1h"}), 2U);
  EXPECT_EQ(
      count_of({"audit-records", "--action", "profile_deleted", "--subject", "sip:dave@mcptt.example.org"}),
      1U);
  const std::string carols = ask({"audit-records", "--user", "carol"});
  EXPECT_THAT(carols, ContainsRegex("127.0.0.1 +profile_deleted +sip:carol@"));
  EXPECT_THAT(carols, Not(HasSubstr("dave")));
}

TEST_F(McpttctlCalls, ExplainGivesTheStepsAndWhatDecides) {
  open();
  const auto alice = authorised("alice");
  const auto bob = authorised("bob");
  const auto carol = authorised("carol");
  const auto dave = authorised("dave");
  const std::string refused = ask({"explain", "dave", "alice"});
  EXPECT_THAT(refused,
              ContainsRegex("^refused with 403, warning 144: [^\n]*\nIt would be refused[^\n]*\n  NO  "));
  EXPECT_THAT(refused, HasSubstr("\nDecided by: PrivateCallList\n"));
  ends_with(3, {"explain", "dave", "alice", "--exit-code"});

  EXPECT_THAT(ask({"explain", "alice", "carol", "--transfer", "bob", "--exit-code"}),
              HasSubstr("  ok  sip:bob@mcptt.example.org is logged on, and may call sip:carol@"));
  EXPECT_EQ(facts({"explain", "dave", "carol", "--transfer", "bob"}).at("warning"), 170);
  EXPECT_EQ(facts({"explain", "dave", "carol", "--forwarding", "bob"}).at("warning"), 173);
}

}  // namespace
}  // namespace mcptt::test
