// Sheets of users, as people save them.
#include "tests/programs/site.hpp"

namespace mcptt::test {
namespace {

class Sheets : public Site {
 protected:
  void SetUp() override { open(); }

  std::string imported(std::string_view sheet, const Arguments& options = {}) const {
    folder.write("u.csv", sheet);
    return ask(joined({"import", "u.csv"}, options));
  }
  std::string faults_in(std::string_view sheet) const {
    folder.write("u.csv", sheet);
    const auto command = ctl({"import", "u.csv"});
    EXPECT_TRUE(command->exits_with(1));
    return command->output();
  }
  // From Latin-1.
  static std::string in_utf16(std::string_view mark, std::string_view text) {
    std::string bytes(mark);
    for (const char c : text) bytes.append({c, '\0'});
    return bytes;
  }
};

TEST_F(Sheets, UsersWithOnlyNamesCanCallEachOther) {
  EXPECT_EQ(imported("user,name\nerin,Erin\nsip:frank@mcptt.example.org,Frank\n"),
            "Imported 2 user profiles (2 new).\n");
  const auto frank = authorised("frank");
  EXPECT_TRUE(plays(authorised("erin"), "call frank\nwait connected\nhangup\n"));
  EXPECT_EQ(ask({"import", source_path("config/samples/users.csv")}), "Imported 3 user profiles (1 new).\n");
}

TEST_F(Sheets, EveryWayToSaveOneGivesTheSameUsers) {
  imported("user,name,enabled,private_call_list,no_answer_timeout\nerin,\"Müller, E\",no,alice bob,7.5\n");
  const std::string tabs = "user\tname\tenabled\tprivate_call_list\r\nerin\tM\xfcller, E\tN\talice, bob\r\n";
  const std::string same = "0 new, 0 changed, 1 unchanged. This was a dry run: nothing was stored.\n";
  for (const std::string& sheet : std::initializer_list<std::string>{
           "\xef\xbb\xbfuser,name,enabled\r\nerin,\"Müller, E\",FALSE",
           in_utf16("\xff\xfe", tabs),
           in_utf16("", tabs),
           "User;Name;Enabled;Private call list;No-answer timeout\rerin;Müller, E;0;\"bob;alice\";7,5\r",
           "sep=|\nuser|name\nerin@MCPTT.example.org|Müller, E\n",
           "Users, north;;\n;;\n\n MCPTT ID ; DISPLAY NAME ;\n\n erin\u00a0; \"Müller, E\" ;\n;;\n\n",
           "user,# name,#,no_answer_timeout,private_call_list\nerin,a remark,1,7.5E+00,alice\u00a0bob\n",
           "enabled,user,name,aliases\nNo,erin,,none\n",
           "user;;\nerin;;\n",
       })
    EXPECT_EQ(imported(sheet, {"--dry-run"}), same) << sheet;
  EXPECT_EQ(imported(tabs, {"--dry-run", "--encoding", "windows-1252"}), same);
  EXPECT_TRUE(holds(faults_in(tabs),
                    "u.csv:2: the octet 0xFC is not UTF-8 text; save the file as CSV UTF-8, or "
                    "name its code page, as with --encoding windows-1252"));
}

TEST_F(Sheets, UsersAboveTheHeaderAreNotTakenForATitle) {
  EXPECT_TRUE(holds(faults_in("erin,E\nuser,name\nzed,Z\n"),
                    "u.csv:1: this could be a user, but it is above the header in line 2"));
  EXPECT_TRUE(
      holds(faults_in("user,name\nerin,E\nuser,name,enabled\nzed,Z,yes\n"), "u.csv:2: this could be a user"));
  EXPECT_EQ(imported("# north\nuser,name\nzed,Z\n"), "Imported 1 user profile (1 new).\n");
}

TEST_F(Sheets, ACodePageIsNotAppliedToUtf8) {
  folder.write("u.csv", "user,name\nerin,Müller\n");
  const auto command = ctl({"import", "u.csv", "--encoding", "windows-1252"});
  EXPECT_TRUE(command->exits_with(1));
  EXPECT_TRUE(holds(command->output(), "this file is UTF-8, and not windows-1252"));
}

TEST_F(Sheets, ADryRunShowsOldAndNewValuesAndStoresNothing) {
  const auto before = ask({"export-users", "-"});
  const std::string sheet = "user,private_call_list,allow-private-call\ndave,-,no\nerin,,\nbob,,yes\n";
  EXPECT_EQ(imported(sheet, {"--dry-run"}), R"(changed  sip:dave@mcptt.example.org
           allow-private-call: yes -> no
           private_call_list: sip:bob@mcptt.example.org -> (empty: anyone)
new      sip:erin@mcptt.example.org
1 new, 1 changed, 1 unchanged. This was a dry run: nothing was stored.
)");
  EXPECT_TRUE(holds(imported(sheet, {"--dry-run", "--json"}),
                    R"({"stored":false,"new":1,"changed":1,"unchanged":1,)"));
  EXPECT_EQ(ask({"export-users", "-"}), before);
}

TEST_F(Sheets, EveryFaultHasItsLineAndNothingIsStored) {
  const auto before = ask({"export-users", "-"});
  const auto faults = faults_in(
      "user,name,enabled,max_authorizations\r\nerin,\"two\r\nlines\"\r\n\r\nfrank,,maybe,1.000\r\nerin\r\n,"
      "Nobody\r\n"
      "Grace\r\n+4930123\r\n4.93E+11\r\nhal,Hal,yes,1,more\r\nida,,,70000\r\njo,\"Jo\r\n");
  for (const auto* fault :
       {R"(u.csv:5: enabled: "maybe" is neither yes nor no)",
        R"(u.csv:5: max_authorizations: "1.000" could be 1000 or)",
        "u.csv:6: this is a profile of sip:erin@mcptt.example.org, and so is u.csv:2",
        "u.csv:7: user: the cell is empty", R"(u.csv:8: user: "Grace" has capitals)",
        R"(u.csv:9: user: "+4930123" could be tel:+4930123 or)",
        R"(u.csv:10: user: "4.93E+11" is a number that)", "u.csv:11: cell 5 has no heading",
        "u.csv:12: max_authorizations: ", "u.csv:13: a quotation mark is never closed",
        "u.csv:2: name: must be one line", "nothing was imported: 11 faults"})
    EXPECT_TRUE(holds(faults, fault));
  EXPECT_EQ(ask({"export-users", "-"}), before);
}

TEST_F(Sheets, ABadHeaderIsExplainedAndFaultsAreCapped) {
  const auto faults = faults_in("user,alow-call-transfer,name,Display name\nerin,yes\n");
  EXPECT_TRUE(holds(
      faults, R"(u.csv:1: unknown column "alow-call-transfer"; the nearest known is "allow-call-transfer")"));
  EXPECT_TRUE(holds(faults, R"(u.csv:1: "Display name" repeats the column "name")"));
  EXPECT_TRUE(holds(faults_in("name\nErin\n"), R"(there is no column "user")"));
  EXPECT_TRUE(holds(faults_in("erin,Erin\n"), "u.csv:1: there is no header row"));
  EXPECT_TRUE(holds(faults_in("PK\3\4"), "this is a workbook"));
  EXPECT_TRUE(holds(faults_in("user,aliases\nerin,n/a\n```\n"), "2 faults"));
  std::string many = "user\n";
  for (int row = 0; row < 150; ++row) many += "a b\n";
  EXPECT_TRUE(holds(faults_in(many),
                    "is not a name such as alice, or a URI such as sip:alice@mcptt.example.org\n"
                    "mcpttctl: nothing was imported: 150 faults, of which the first 100 are shown"));
}

TEST_F(Sheets, AnExportHoldsNoFormulaAndImportsBackUnchanged) {
  imported(
      "user,name,private_call_list,no_answer_timeout\n"
      "a,=1+1,\"tel:+15550100;ext=7;sip:x,y@z.example\",1.125s\nb,+1\nc,-1\nd,@SUM(A1)\ne,''=1\nf,'-\n"
      "sip:G@mcptt.example.org,\"x;\"\"y\"\"\"\n");
  EXPECT_TRUE(holds(ask({"profile", "a"}), ">=1+1<"));
  EXPECT_EQ(ask({"export-users", "all.csv"}), "Exported 11 users.\n");
  const auto sheet = contents_of(folder.path("all.csv"));
  for (const auto* cell : {",'=1+1,", ",'+1,", ",'-1,", ",'@SUM(A1),", ",''=1,", ",'-,", R"(,"x;""y""",)",
                           R"(,"sip:x,y@z.example tel:+15550100;ext=7",)"})
    EXPECT_TRUE(holds(sheet, cell));
  EXPECT_EQ(ask({"import", "all.csv"}), "Imported 11 user profiles (0 new, 11 unchanged).\n");

  database_url = "sqlite:empty.db";
  write_settings();
  start_server();
  EXPECT_EQ(ask({"import", "all.csv"}), "Imported 11 user profiles (11 new).\n");
  EXPECT_EQ(ask({"export-users", "-"}), sheet);
}

TEST_F(Sheets, AProfileInACodePageOrUtf16IsKeptAsItIsAndCanBePatched) {
  const std::string profile =
      "<?xml version='1.0' encoding='windows-1252'?><mcptt-user-profile><Common><MCPTTUserID><uri-entry>"
      "sip:erin@mcptt.example.org</uri-entry><display-name>M\xfcller</display-name></MCPTTUserID></Common>"
      "</mcptt-user-profile>";
  for (const auto& bytes : {profile, in_utf16("\xff\xfe", profile)}) {
    ask({"import", folder.write("erin.xml", bytes)});
    EXPECT_EQ(ask({"profile", "erin"}), bytes);
    imported("user,enabled\nerin,no\n");
    EXPECT_TRUE(holds(ask({"export-users", "-"}), "sip:erin@mcptt.example.org,Müller,no,"));
  }
}

TEST_F(Sheets, OnlyATerminalGetsAProgressBar) {
  EXPECT_FALSE(holds(imported("user\nerin\n"), "\r"));
  const auto terminal =
      run({"script", "-qec", MCPTT_PROGRAMS "/mcpttctl --config mcpttd.toml import u.csv", "/dev/null"});
  EXPECT_TRUE(terminal->exits_with(0));
  EXPECT_TRUE(holds(terminal->output(), "\rChecking [########################################] 100%"));
}

}  // namespace
}  // namespace mcptt::test
