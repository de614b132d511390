#include <csignal>
#include <filesystem>
#include <set>
#include <sstream>

#include "tests/files/postgres.hpp"
#include "tests/programs/site.hpp"

namespace mcptt::test {
namespace {

class Backups : public Site {
 protected:
  // The sample users, one call and one binding, in a backup.
  void make_backup() {
    transport = "udp";
    open();
    bob = authorised("bob");
    const auto dave = authorised("dave");
    ASSERT_TRUE(plays(dave, "call bob\nwait connected\nhangup\nwait call_ended\n"));
    server->signal(SIGTERM);
    ASSERT_TRUE(server->exits_with(0));
    ASSERT_EQ(
        ask({"export", "first"}),
        "Exported 4 user profiles, 1 binding, 0 alias activations, 1 call record and 6 audit records.\n");
  }

  // In any order, and without the lines that an import or export changes.
  std::multiset<std::string> items_in(const std::string& name) const {
    std::multiset<std::string> items;
    std::istringstream file(contents_of(folder.path(name)));
    for (std::string line; std::getline(file, line);) {
      if (!line.starts_with("end") && !line.starts_with("starts") && !holds(line, "backup_imported"))
        items.insert(line);
    }
    return items;
  }

  Running bob;
};

TEST_F(Backups, MoveEverythingToPostgresqlAndBack) {
  make_backup();
  const Postgres database;
  EXPECT_TRUE(
      holds(ask({"--database", database.url(), "import", "first"}), "Imported 4 user profiles, 1 binding"));
  EXPECT_EQ(database.sql("SELECT subject FROM audit_records WHERE action = 'backup_imported'"), "first");
  ask({"--database", database.url(), "export", "second"});
  ask({"import", "second", "--database", "sqlite:copy.db"});
  ask({"export", "third", "--database", "sqlite:copy.db"});
  EXPECT_EQ(items_in("second"), items_in("first"));
  EXPECT_EQ(items_in("third"), items_in("first"));

  const std::string records = contents_of(source_path("docs/records.md"));
  std::string results;
  for (std::size_t at = 0; (at = records.find("\nSELECT ", at)) != std::string::npos; ++at)
    results += database.sql(records.substr(at, records.find(';', at) - at)).append("\n");
  EXPECT_TRUE(holds(results, "answered|1\nsip:dave@mcptt.example.org|"));
  EXPECT_TRUE(holds(results, "|127.0.0.1|profile_stored|octets="));
}

TEST_F(Backups, RestoreASiteWhoseUsersStayLoggedOn) {
  make_backup();
  std::filesystem::remove(folder.path("state.db"));
  EXPECT_TRUE(holds(ask({"import", "first"}), "must be restarted"));
  start_server();
  EXPECT_EQ(ask({"profile", "alice"}), contents_of(source_path("config/samples/users/alice.xml")));
  EXPECT_TRUE(plays(authorised("dave"), "call bob\nwait connected\n"));
}

TEST_F(Backups, MistakesLeaveNothingBehind) {
  make_backup();
  const auto fails_with = [&](const Arguments& arguments, std::string_view words) {
    const auto command = ctl(arguments);
    EXPECT_TRUE(command->exits_with(1));
    EXPECT_TRUE(holds(command->output(), words));
  };
  folder.write("short", contents_of(folder.path("first")).substr(0, 100));
  fails_with({"import", "short", "--database", "sqlite:new.db"}, "short:2: the backup is cut short");
  fails_with({"import", "absent", "--database", "sqlite:new.db"}, "cannot read absent: No such file");
  fails_with({"import", "first", "short"}, "by itself");
  fails_with({"export", "second", "--database", "sqlite:new.db"}, "there is no database at new.db");
  folder.write("empty.db", "");
  fails_with({"export", "second", "--database", "sqlite:empty.db"}, "it is empty");
  EXPECT_EQ(contents_of(folder.path("empty.db")), "");
  const Postgres unused;
  fails_with({"export", "second", "--database", unused.url()}, "it is empty");
  EXPECT_EQ(unused.sql("SELECT count(*) FROM pg_tables WHERE schemaname = 'public'"), "0");
  fails_with({"export", "state.db"}, "is not a backup");
  fails_with({"bindings", "--database", "sqlite:new.db"}, "only for export and import");
  EXPECT_FALSE(std::filesystem::exists(folder.path("new.db")) ||
               std::filesystem::exists(folder.path("second")));
}

}  // namespace
}  // namespace mcptt::test
