#include <filesystem>
#include <set>

#include "tests/programs/operated_site.hpp"

namespace mcptt::test {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

class McpttctlTrace : public OperatedSite {
 protected:
  // Dave has a call with Bob, and is then refused one.
  void SetUp() override {
    open();
    ask({"trace", "on", "dave", "--for", "10m"});
    ask({"trace", "on", "bob"});
    const auto bob = authorised("bob");
    ASSERT_TRUE(
        plays(authorised("dave"),
              "call bob\nwait connected\ntone 0.1\nhangup\nwait call_ended\ncall alice\nwait call_failed\n"));
    ASSERT_TRUE(comes_to_have_call_records(2));
  }

  std::string call_that_was(const std::string& outcome) const {
    return std::string(facts({"call-records", "--outcome", outcome}).at(0).at("call_id").as_string());
  }
};

TEST_F(McpttctlTrace, ShowsACallAsALadderWhoseLinesAreStraight) {
  const std::string ladder = ask({"trace", "show", "--call-id", call_that_was("answered")});
  EXPECT_THAT(ladder, ContainsRegex("^UTC .*dave.*bob"));
  EXPECT_THAT(ladder, ContainsRegex(R"([0-9]  \|- INVITE -+>\| +\|)"));
  EXPECT_THAT(ladder, ContainsRegex(R"([0-9]  \| +\|- INVITE -+>\|)"));
  EXPECT_THAT(ladder, ContainsRegex(R"([0-9]  \|<- Floor Granted -+\| +\|)"));
  EXPECT_THAT(ladder, Not(HasSubstr("403")));
  EXPECT_THAT(ladder, Not(HasSubstr("CSeq")));
  std::set<std::size_t> lengths;
  for (const auto& line : lines_in(ladder)) {
    if (line.ends_with('|')) lengths.insert(line.size());
  }
  EXPECT_EQ(lengths.size(), 1U);
}

TEST_F(McpttctlTrace, ShowsWhyACallFailedWithEachMessagesText) {
  const std::string ladder = ask({"trace", "show", "dave", "--call-id", call_that_was("refused"), "--full"});
  EXPECT_THAT(ladder, HasSubstr("|<- 403 Forbidden -"));
  EXPECT_THAT(ladder, ContainsRegex(R"(\| +\* )"));
  EXPECT_THAT(ladder, ContainsRegex("\n    Warning: 399 [^\n]*144 "));
  EXPECT_THAT(ladder, HasSubstr("PrivateCallList"));
  EXPECT_THAT(ladder, Not(HasSubstr("\r")));
  EXPECT_THAT(ladder, Not(HasSubstr("BYE sip:")));
}

TEST_F(McpttctlTrace, SavesAPcapThatTsharkReads) {
  const auto methods = [&](const std::string& file) {
    return output_of({"tshark", "-n", "-r", file, "-Y", "sip", "-T", "fields", "-e", "sip.Method"});
  };
  ask({"trace", "show", "dave", "--pcap", "dave.pcap"});
  EXPECT_EQ(occurrences(methods("dave.pcap"), "BYE"), 1);
  using std::filesystem::perms;
  EXPECT_EQ(std::filesystem::status(folder.path("dave.pcap")).permissions(),
            perms::owner_read | perms::owner_write);
  folder.write("call.pcap", ask({"trace", "show", "--call-id", call_that_was("answered"), "--pcap", "-"}));
  EXPECT_EQ(occurrences(methods("call.pcap"), "BYE"), 2);
  EXPECT_THAT(ends_with(1, {"trace", "show", "dave", "--pcap", "no/such.pcap"}),
              HasSubstr("cannot write no/such"));
}

TEST_F(McpttctlTrace, IsListedUntilItIsSwitchedOff) {
  const auto traces = facts({"trace", "list"});
  EXPECT_EQ(traces.at(1).at("mcptt_id"), "sip:dave@mcptt.example.org");
  EXPECT_LT(traces.at(1).at("until").as_string(), traces.at(0).at("until").as_string());
  EXPECT_EQ(traces.at(1).at("entries"), facts({"trace", "show", "dave"}).at("items").as_array().size());
  ask({"trace", "off", "dave"});
  ask({"trace", "off", "bob"});
  EXPECT_THAT(ask({"trace", "list"}), HasSubstr("Nobody is traced"));
  ends_with(4, {"trace", "show", "--call-id", call_that_was("answered"), "--exit-code"});
  ask({"trace", "on", "dave"});
  EXPECT_THAT(ask({"trace", "show", "dave"}), HasSubstr("holds nothing yet"));
}

}  // namespace
}  // namespace mcptt::test
