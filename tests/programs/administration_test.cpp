#include <fmt/core.h>

#include "tests/programs/site.hpp"

namespace mcptt::test {
namespace {

using Mcpttctl = Site;

std::string profile_of(const std::string& name) {
  return fmt::format(R"(<mcptt-user-profile XUI-URI="sip:{0}@mcptt.example.org">
<Common><MCPTTUserID><uri-entry>sip:{0}@mcptt.example.org</uri-entry></MCPTTUserID></Common>
</mcptt-user-profile>)",
                     name);
}

TEST_F(Mcpttctl, ImportsAFolderAtAnyDepthAndInAnyCase) {
  open();
  folder.write("new/deep/ERIN.XML", profile_of("erin"));
  folder.write("new/bob.xml", profile_of("bob"));
  folder.write("new/notes.txt", "not XML");
  EXPECT_EQ(ask({"import", "new", "./new/bob.xml"}), "Imported 2 user profiles (1 new).\n");
  EXPECT_EQ(ask({"profile", "erin"}), profile_of("erin"));
  EXPECT_EQ(ask({"service-config"}), contents_of(source_path("config/samples/service-config.xml")));
}

TEST_F(Mcpttctl, ImportWithBadFilesNamesEachAndChangesNothing) {
  open();
  const std::string before = ask({"profile", "alice"});
  folder.write("new/a.xml", profile_of("alice"));
  folder.write("new/b.xml", "<mcptt-user-profile>\n<Common>\n</mcptt-user-profile>");
  folder.write("new/c.xml", "\n<html/>");
  folder.write("new/d.xml", profile_of("alice"));

  const auto import = ctl({"import", "new"});
  EXPECT_TRUE(import->exits_with(1));
  EXPECT_TRUE(holds(import->output(), "new/b.xml:3: malformed XML"));
  EXPECT_TRUE(holds(import->output(), "new/c.xml:2: the root element is neither"));
  EXPECT_TRUE(holds(import->output(),
                    "new/d.xml: this is a profile of sip:alice@mcptt.example.org, and so is new/a.xml"));
  EXPECT_EQ(ask({"profile", "alice"}), before);
}

TEST_F(Mcpttctl, ExplainsDesignatesAndDeletes) {
  open();
  const auto first = authorised("bob", {"--client-id", "urn:uuid:first"});
  const auto second = authorised("bob");
  const auto dave = authorised("dave");
  EXPECT_TRUE(ask({"explain", "dave", "bob"}).starts_with("allowed\n"));
  EXPECT_TRUE(holds(ask({"explain", "dave", "alice"}), "refused with 403, warning 144"));

  ask({"designate", "bob", "urn:uuid:first"});
  EXPECT_EQ(ask({"designate", "bob"}), "urn:uuid:first\n");
  dave->type("call bob\n");
  EXPECT_TRUE(first->prints("incoming_call"));
  ask({"designate", "bob", "--none"});
  dave->type("call bob\n");
  EXPECT_TRUE(second->prints("incoming_call"));

  ask({"delete", "carol"});
  const auto again = ctl({"delete", "carol"});
  EXPECT_TRUE(again->exits_with(1));
  EXPECT_EQ(again->output(),
            "mcpttctl: " + admin_address() +
                " answered 404 Not Found: no profile is stored for sip:carol@mcptt.example.org\n");
}

TEST_F(Mcpttctl, ListsMoreCallsThanOnePageHolds) {
  open("limits.calls_per_user = 0");
  const auto bob = authorised("bob", {"--max-calls", "200"});
  const auto alice = authorised("alice");
  for (int call = 0; call < 105; ++call) alice->type("call bob manual\nwait progress\n");
  ASSERT_TRUE(alice->prints("progress", 105));
  EXPECT_EQ(occurrences(ask({"calls"}), "ringing"), 105);
  EXPECT_EQ(occurrences(ask({"calls", "--json"}), R"("state":"ringing")"), 105);
}

TEST_F(Mcpttctl, TakesServerAndTokenFromOptionsOrEnvironment) {
  open();
  EXPECT_TRUE(
      run({"mcpttctl", "--server", "http://" + admin_address() + "/", "--token-file", "admin.token", "calls"})
          ->exits_with(0));
  const auto wrong = run({"env", "MCPTTCTL_SERVER=" + admin_address(), "MCPTTCTL_TOKEN_FILE=token.secret",
                          std::string(MCPTT_PROGRAMS) + "/mcpttctl", "calls"});
  EXPECT_TRUE(wrong->exits_with(1));
  EXPECT_TRUE(holds(wrong->output(), "401 Unauthorized"));
}

TEST_F(Mcpttctl, WrongUsageExitsWithTwo) {
  write_settings();
  for (const auto& arguments :
       {Arguments{}, Arguments{"import"}, Arguments{"explain", "alice"}, Arguments{"calls", "now"},
        Arguments{"designate", "bob", "urn:uuid:first", "--none"}}) {
    EXPECT_TRUE(ctl(arguments)->exits_with(2));
  }
}

}  // namespace
}  // namespace mcptt::test
