#include <gmock/gmock.h>
#include <sys/stat.h>

#include <filesystem>

#include "db/backup.hpp"
#include "tests/db/records.hpp"
#include "tests/files/files.hpp"

namespace mcptt::db::backups {
namespace {

using namespace test;
using testing::HasSubstr;

std::string every_octet() {
  std::string octets;
  for (int octet = 0; octet < 256; ++octet) octets += static_cast<char>(octet);
  return octets + "%41 ";
}

class Backup : public testing::Test {
 protected:
  Backup() {
    constexpr WallTime then{1'800'000'000'123'456us};
    keyed.sealed_key = every_octet();
    keyed.sharing_token = "";
    keyed.node = "north";
    call = {"c1",        "north",   "originating", "7@host",          "icid",
            alice.str(), bob.str(), "sip:a@x",     "sip:b@x",         "private",
            true,        then,      then + 1s,     then + 2s,         "declined",
            603,         110,       "two\nlines",  "transfer=sip:c@x"};
    audit = {"a1", then, "north", "127.0.0.1", "profile_stored", alice.str(), "octets=1 "};
    for (const char* alias : {"sip:desk@example.org", "sip:train@example.org"})
      held.push_back({*FunctionalAlias::parse(alias), alice, radio, then});
    write(*source, {PutServiceConfiguration{"<service/>\r\n"}, PutProfile{alice, every_octet()},
                    PutProfile{bob, ""}, PutDesignation{alice, console}, PutBinding{keyed}, PutBinding{plain},
                    PutActivations{alice, held}, AddCallEntries{{call}}, AddAuditEntry{audit}});
    for (int start = 0; start < 7; ++start) source->count_start();
  }

  std::string exported() {
    const auto counts = export_backup(*source, path);
    EXPECT_TRUE(counts) << counts.error().message;
    return contents_of(path);
  }

  // The error, or nothing.
  std::string import(const std::string& text) {
    folder.write("backup", text);
    const auto counts = check_backup(path).and_then(
        [&](const auto& checked) { return import_backup(*target, path, checked); });
    return counts ? "" : counts.error().message.substr(folder.path().size());
  }

  void expect_everything() {
    EXPECT_EQ(profiles_in(*target), profiles_in(*source));
    EXPECT_EQ(target->service_configuration().value(), "<service/>\r\n");
    EXPECT_EQ(target->designations().value(), (std::vector<Designation>{{alice, console}}));
    EXPECT_THAT(target->bindings().value(), testing::UnorderedElementsAre(keyed, plain));
    EXPECT_THAT(target->activations().value(), testing::UnorderedElementsAreArray(held));
    std::vector<CallEntry> calls;
    target->for_each_call_entry([&](const CallEntry& entry) { calls.push_back(entry); });
    EXPECT_EQ(calls, std::vector{call});
    std::vector<AuditEntry> audits;
    target->for_each_audit_entry([&](const AuditEntry& entry) { audits.push_back(entry); });
    EXPECT_EQ(audits, std::vector{audit});
  }

  static std::string edited(std::string text, const std::string& from, const std::string& to) {
    return text.replace(text.find(from), from.size(), to);
  }

  TemporaryFolder folder;
  const std::string path = folder.path("backup");
  std::unique_ptr<Store> source = opened("sqlite::memory:");
  std::unique_ptr<Store> target = opened("sqlite::memory:");
  Binding keyed = full_binding(alice, radio);
  Binding plain{.user = bob, .client = console, .identity = keyed.identity};
  std::vector<Activation> held;
  CallEntry call;
  AuditEntry audit;
};

TEST_F(Backup, KeepsEveryFieldAndOctetAndMayBeImportedTwice) {
  const auto text = exported();
  for (int round = 0; round < 2; ++round) {
    EXPECT_EQ(import(text), "");
    expect_everything();
  }
  EXPECT_GE(target->starts().value(), 7U);
  EXPECT_EQ(source->starts().value(), 7U);
}

TEST_F(Backup, NeverLowersTheCountOfStartsNorDeletes) {
  for (int start = 0; start < 20; ++start) target->count_start();
  const auto carol = *McpttId::parse("sip:carol@example.org");
  write(*target, {PutProfile{carol, "hers"}, PutProfile{bob, "older"}});
  EXPECT_EQ(import(exported()), "");
  EXPECT_GT(target->count_start().value(), 20U);
  EXPECT_EQ(profiles_in(*target), (Profiles{{alice, every_octet()}, {bob, ""}, {carol, "hers"}}));
}

TEST_F(Backup, AUsersAliasesStayTogetherAcrossTransactions) {
  while (held.size() < 10'000)
    held.push_back({*FunctionalAlias::parse("sip:" + std::to_string(held.size()) + "@example.org"), alice,
                    radio, held[0].since});
  write(*source, {PutActivations{alice, held}});
  const auto text = exported();
  ASSERT_GT(text.size(), 1U << 20U);
  EXPECT_EQ(import(text), "");
  EXPECT_EQ(target->activations().value().size(), held.size());
}

TEST_F(Backup, IsPrivateAndReplacesNothingButABackup) {
  exported();
  exported();
  struct stat status {};
  stat(path.c_str(), &status);
  EXPECT_EQ(status.st_mode & 0777U, 0600U);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);

  folder.write("backup", "precious");
  EXPECT_THAT(export_backup(*source, path).error().message, HasSubstr("is not a backup"));
  EXPECT_EQ(contents_of(path), "precious");
  EXPECT_THAT(export_backup(*source, folder.path("no/such")).error().message, HasSubstr("No such file"));
}

TEST_F(Backup, CutShortAnywhereImportsNothing) {
  const auto text = exported();
  for (std::size_t size = 0; size + 1 < text.size(); ++size)
    EXPECT_NE(import(text.substr(0, size)), "") << size;
  EXPECT_EQ(import(text.substr(0, text.find("designation"))),
            "backup:5: the backup is cut short: its last line is missing");
  EXPECT_TRUE(profiles_in(*target).empty());
}

TEST_F(Backup, AFaultIsNamedWithItsLine) {
  const auto text = exported();
  EXPECT_EQ(import(edited(text, "version=1", "version=2")),
            "backup:1: this backup has version=2, and this mcpttctl reads only version=1");
  EXPECT_EQ(import(edited(text, "\tclient=", "\tdevice=")), "backup:5: the field client is missing");
  EXPECT_EQ(import(edited(text, "authorised_at=", "authorised_at=99")),
            "backup:6: the field authorised_at has a bad value");
  EXPECT_EQ(import(edited(text, "designation", "other")), "backup:5: a backup has no line of this kind");
  EXPECT_EQ(import(edited(text, "<service/>", "<Service/>")),
            "backup:13: the checksum is wrong: the backup has been damaged or edited");
  EXPECT_EQ(import(text + text), "backup:14: there is more after the backup's last line");
  EXPECT_EQ(import("<xml/>"), "backup:1: this is not a backup from mcpttctl export");
  EXPECT_TRUE(profiles_in(*target).empty());
}

TEST_F(Backup, OutlastsAWindowsEditor) {
  std::string text = "\xef\xbb\xbf";
  for (const char c : exported()) text += c == '\n' ? "\r\n" : std::string(1, c);
  EXPECT_EQ(import(text + "\r\n"), "");
  EXPECT_TRUE(is_backup(path));
  expect_everything();
}

}  // namespace
}  // namespace mcptt::db::backups
