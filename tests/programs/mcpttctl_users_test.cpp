#include <sys/stat.h>

#include <fstream>

#include "tests/programs/operated_site.hpp"

namespace mcptt::test {
namespace {

using testing::ContainsRegex;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

using McpttctlUsers = OperatedSite;

TEST_F(McpttctlUsers, AreListedSearchedAndShown) {
  open();
  const auto bob = authorised("bob", {"--client-id", "urn:uuid:radio"});
  ask({"designate", "bob", "urn:uuid:radio"});
  EXPECT_EQ(facts({"users"}).as_array().size(), 4U);
  EXPECT_EQ(ask({"users", "BO"}),
            "MCPTT ID                   DISPLAY NAME  ENABLED  DEVICES  ALIASES  FORWARDING\n"
            "sip:bob@mcptt.example.org  -             true     1        -        -\n");
  // A command's name is text like any other here.
  EXPECT_THAT(ask({"users", "status"}), HasSubstr("No user's ID holds that text."));
  EXPECT_THAT(ask({"user", "bob"}), ContainsRegex("Designated device +urn:uuid:radio\n"));
  EXPECT_EQ(facts({"user", "bob"}).at("devices"), 1);
  EXPECT_EQ(facts({"bindings", "--user", "bob"}).at(0).at("client_id"), "urn:uuid:radio");
  EXPECT_THAT(ask({"bindings", "--user", "alice"}), HasSubstr("That user is not logged on."));
  EXPECT_EQ(facts({"log-off", "bob"}).at("logged_off"), true);
  EXPECT_EQ(ask({"bindings", "--json"}), "[]\n");
}

TEST_F(McpttctlUsers, NamesLineUpInTablesAndCommandNeitherTerminalNorSpreadsheet) {
  open();
  ask({"create", "x1", "display_name=山田"});
  ask({"create", "x2", "display_name=Zoe\u0308"});
  ask({"create", "x3", "display_name=a\u009b2J\u2028b"});
  ask({"create", "x4", "display_name==1+1,2"});
  EXPECT_THAT(lines_in(ask({"users", "sip:x"})),
              ElementsAre("MCPTT ID                  DISPLAY NAME  ENABLED  DEVICES  ALIASES  FORWARDING",
                          "sip:x1@mcptt.example.org  山田          true     0        -        -",
                          "sip:x2@mcptt.example.org  Zoe\u0308           true     0        -        -",
                          "sip:x3@mcptt.example.org  a 2J b        true     0        -        -",
                          "sip:x4@mcptt.example.org  =1+1,2        true     0        -        -"));
  EXPECT_EQ(ask({"users", "x4", "--csv"}),
            "mcptt_id,display_name,enabled,devices,aliases,forwarding\r\n"
            "sip:x4@mcptt.example.org,\"'=1+1,2\",true,0,,\r\n");
}

TEST_F(McpttctlUsers, ACreatedUserCanCallAndIsNotCreatedTwice) {
  open();
  EXPECT_EQ(ask({"create", "erin", "allow-private-call=YES", "permissions.allow-automatic-commencement=1",
                 "max_authorizations=2", "emergency_recipient=alice"}),
            "Created sip:erin@mcptt.example.org.\n");
  const auto bob = authorised("bob");
  EXPECT_TRUE(plays(authorised("erin"), "call bob auto\nwait connected\n"));
  EXPECT_THAT(ends_with(5, {"create", "erin", "max_authorizations=3", "--exit-code"}),
              HasSubstr("exists already"));
  const auto profile = facts({"profile", "erin"});
  EXPECT_EQ(profile.at("max_authorizations"), 2);
  EXPECT_EQ(profile.at("emergency_recipient"), "sip:alice@mcptt.example.org");
}

TEST_F(McpttctlUsers, FieldsChangeAndTheRestOfTheXmlStays) {
  open();
  const auto list = [&](const Arguments& changes) {
    return serialize(facts(joined({"profile", "dave"}, changes)).at("private_call_list"));
  };
  EXPECT_EQ(list({"private_call_list+=carol,alice,carol", "private_call_list-=bob,alice"}),
            R"(["sip:carol@mcptt.example.org"])");
  const auto emptying = ctl({"profile", "dave", "private_call_list-=carol"});
  EXPECT_TRUE(emptying->exits_with(1));
  EXPECT_THAT(emptying->output(), HasSubstr("which admits anyone"));
  EXPECT_EQ(
      facts({"profile", "dave", "forwarding.no_answer_timeout=7.5"}).at("forwarding").at("no_answer_timeout"),
      7.5);
  EXPECT_EQ(list({"private_call_list=tel:+15550100"}), R"(["tel:+15550100"])");
  EXPECT_EQ(list({"private_call_list="}), "[]");
  EXPECT_EQ(facts({"profile", "bob", "aliases-=medic"}).at("aliases").as_array().size(), 1U);
  EXPECT_THAT(ask({"profile", "dave", "enabled=off"}), StartsWith("Changed"));
  EXPECT_THAT(ask({"profile", "dave", "enabled=no"}), HasSubstr("was so already"));
  EXPECT_THAT(ask({"profile", "dave"}), HasSubstr("<!-- Who may call him. -->"));

  folder.write("patch.json", "\xef\xbb\xbf{\"enabled\": true, \"display_name\": \"File\"}");
  const auto patched = facts({"profile", "dave", "--patch", "patch.json", "display_name=Dave"});
  EXPECT_EQ(patched.at("enabled"), true);
  EXPECT_EQ(patched.at("display_name"), "Dave");
}

TEST_F(McpttctlUsers, ABadChangeNamesItsFieldAndChangesNothing) {
  open();
  const std::string before = ask({"profile", "dave"});
  EXPECT_THAT(ends_with(1, {"profile", "dave", "display_name=D", "allow-private-call=perhaps"}),
              HasSubstr("must be true or false (field: permissions.allow-private-call)"));
  EXPECT_THAT(ends_with(1, {"profile", "dave", "colour=red"}), HasSubstr("(field: colour)"));
  EXPECT_THAT(ends_with(2, {"profile", "dave", "enabled"}), HasSubstr("FIELD=VALUE"));
  EXPECT_THAT(ends_with(2, {"profile", "dave", "enabled+=yes"}), HasSubstr("is not a list"));
  folder.write("patch.json", "{");
  EXPECT_THAT(ends_with(1, {"profile", "dave", "--patch", "patch.json"}),
              HasSubstr("patch.json: this is not JSON"));
  EXPECT_EQ(ask({"profile", "dave"}), before);
}

TEST_F(McpttctlUsers, AChangeGivesWayToOneMadeWhileItWasUnderWay) {
  open();
  ASSERT_EQ(mkfifo(folder.path("patch").c_str(), S_IRWXU), 0);
  const auto slow = ctl({"profile", "dave", "private_call_list+=alice", "--patch", "patch"});
  std::ofstream patch(folder.path("patch"));  // opens once the profile has been read
  ask({"profile", "dave", "private_call_list+=carol"});
  patch << "{}";
  patch.close();
  EXPECT_TRUE(slow->exits_with(1));
  EXPECT_THAT(slow->output(), ContainsRegex("412 .*nothing was changed"));
  EXPECT_EQ(serialize(facts({"profile", "dave"}).at("private_call_list")),
            R"(["sip:bob@mcptt.example.org","sip:carol@mcptt.example.org"])");
}

TEST_F(McpttctlUsers, AnOldEtagStopsEveryKindOfChange) {
  open();
  const std::string old = lines_in(ask({"profile", "bob", "--etag"})).at(0);
  folder.write("bob.xml", ask({"profile", "bob"}));
  ask({"profile", "bob", "display_name=Bob", "--if-match", old.substr(1, old.size() - 2)});
  for (const auto& change : std::vector<Arguments>{{"profile", "bob", "enabled=no"},
                                                   {"profile", "bob", "--put", "bob.xml"},
                                                   {"forwarding", "set", "bob", "alice"},
                                                   {"forwarding", "off", "bob"},
                                                   {"delete", "bob"}}) {
    ends_with(5, joined(change, {"--if-match", old, "--exit-code"}));
  }
  EXPECT_EQ(facts({"profile", "bob", "--put", "bob.xml"}).at("etag"), old.c_str());

  const auto service = facts({"service-config"});
  const std::string etag(service.at("etag").as_string());
  const std::string edited = std::string(service.at("xml").as_string()) + "<!-- edited -->";
  const auto put = ctl({"service-config", "--put", "-", "--if-match", etag});
  put->type(edited);
  put->close_input();
  EXPECT_TRUE(put->exits_with(0));
  ends_with(
      1, {"service-config", "--put", source_path("config/samples/service-config.xml"), "--if-match", etag});
  EXPECT_EQ(ask({"service-config"}), edited);
}

TEST_F(McpttctlUsers, ForwardingIsSetShownObeyedAndEnded) {
  open();
  const auto alice = authorised("alice");
  const auto bob = authorised("bob");
  const auto carol = authorised("carol");
  EXPECT_THAT(ask({"forwarding", "show", "bob"}), HasSubstr("but forwarding is switched off"));
  EXPECT_EQ(ask({"forwarding", "set", "bob", "carol"}),
            "Calls to sip:bob@mcptt.example.org go to sip:carol@mcptt.example.org at once.\n");
  EXPECT_THAT(ask({"user", "bob"}), ContainsRegex("Forwarding +immediate to sip:carol@"));
  const std::string explained = ask({"explain", "alice", "bob", "--exit-code"});
  EXPECT_THAT(explained, StartsWith("refused with 480, warning 175"));
  EXPECT_THAT(explained, HasSubstr("\nRings at: sip:carol@mcptt.example.org\n"));
  alice->type("call bob\n");
  EXPECT_TRUE(carol->prints("incoming_call"));

  EXPECT_EQ(ask({"forwarding", "off", "bob"}), "Calls to sip:bob@mcptt.example.org are not forwarded.\n");
  EXPECT_THAT(ask({"forwarding", "set", "dave", "bob"}), HasSubstr("allow-call-forwarding is not granted"));
  EXPECT_THAT(ask({"forwarding", "set", "dave", "medic", "--alias", "--no-answer", "1m", "--allow"}),
              HasSubstr("go to the alias sip:medic@mcptt.example.org after 60 s without an answer"));
  EXPECT_EQ(facts({"forwarding", "show", "dave"}).at("condition"), "no-answer");
}

TEST_F(McpttctlUsers, AnAliasIsListedWithItsHolderAndTakenAway) {
  open();
  const auto alice = authorised("alice");
  const auto bob = authorised("bob", {"--client-id", "urn:uuid:radio"});
  bob->type("activate medic\n");
  ASSERT_TRUE(bob->prints("sip:medic@"));
  EXPECT_EQ(facts({"aliases"}).as_array().size(), 2U);
  EXPECT_THAT(lines_in(ask({"aliases", "med"})),
              ElementsAre(StartsWith("ALIAS"), ContainsRegex("^sip:medic@[^ ]+ +10 +1 +sip:bob@[^ ]+$")));
  EXPECT_THAT(ask({"holders", "medic"}), HasSubstr("sip:bob@mcptt.example.org  urn:uuid:radio"));
  EXPECT_EQ(facts({"explain", "alice", "medic", "--alias"}).at("ends_at"), "sip:bob@mcptt.example.org");

  ask({"deactivate", "medic", "bob"});
  EXPECT_THAT(ask({"holders", "medic"}), HasSubstr("Nobody holds that alias."));
  EXPECT_THAT(ends_with(1, {"deactivate", "medic", "bob"}), HasSubstr("does not hold"));
}

}  // namespace
}  // namespace mcptt::test
