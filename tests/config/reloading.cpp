#include <gmock/gmock.h>

#include <set>

#include "config/reload.hpp"
#include "stack/base/text.hpp"
#include "tests/files/files.hpp"

namespace mcptt::config {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

class TwoReadings : public testing::Test {
 protected:
  TwoReadings() { folder.write("token.secret", "first"); }

  Result<Reading> attempt(const std::string& more) {
    return read_settings_file(folder.write(
        "mcpttd.toml", "domain = 'mcptt.example.org'\nauth.hs256_secret_file = 'token.secret'\n" + more));
  }
  Reading read(const std::string& more) { return attempt(more).value(); }

  test::TemporaryFolder folder;
};

TEST_F(TwoReadings, KeysThatAreAddedRemovedOrChangedDiffer) {
  EXPECT_THAT(differing_keys(read("sip.dscp = 1\nlimits.calls = 5\nrecords.store_calls = true"),
                             read("psi = 'sip:a@b.example'\nlimits.calls = 6\nrecords.store_calls = false")),
              testing::UnorderedElementsAre("psi", "sip.dscp", "limits.calls", "records.store_calls"));
}

TEST_F(TwoReadings, SpellingAndCommentsMakeNoDifference) {
  EXPECT_THAT(differing_keys(read("limits.calls = 1000\nsip.listen = ['udp:127.0.0.1:5060']"),
                             read("[sip]\nlisten = [ \"udp:127.0.0.1:5060\", ] # us\n[limits]\ncalls=1_000")),
              IsEmpty());
}

TEST_F(TwoReadings, ASecretDiffersByItsContents) {
  const auto before = read("");
  folder.write("token.secret", "second");
  EXPECT_THAT(differing_keys(before, read("")), ElementsAre("auth.hs256_secret_file"));
}

TEST_F(TwoReadings, EveryItemOfAListOfTablesCounts) {
  const auto partners = [&](const std::string& last_trusted) {
    const std::string same = "psi = 'sip:pf@a.example'\nnext_hop = 'sip:127.0.0.2'\n";
    return read("[[partner]]\ndomain = 'a.example'\ntrusted = ['127.0.0.2']\n" + same +
                "[[partner]]\ndomain = 'b.example'\ntrusted = ['" + last_trusted + "']\n" + same);
  };
  EXPECT_THAT(differing_keys(partners("127.0.0.3"), partners("127.0.0.4")), ElementsAre("partner.trusted"));
}

TEST_F(TwoReadings, OnlyReloadableSettingsAreTaken) {
  auto running = read("limits.calls = 5\nsip.max_connections = 5\ncluster.name = 'old'").settings;
  take_reloadable(running, read("sip.max_connections = 6\ncluster = {name = 'new', drain = 7}\n"
                                "ims.trusted = ['127.0.0.1']\nsessions.require_resource_sharing = true")
                               .settings);
  EXPECT_EQ(running.limits.calls, Settings().limits.calls);
  EXPECT_EQ(running.cluster.drain, std::chrono::seconds(7));
  EXPECT_EQ(running.cluster.name, "old");
  EXPECT_EQ(running.sip.max_connections, 5U);
  EXPECT_FALSE(running.ims);
  EXPECT_FALSE(running.sessions.require_resource_sharing);  // without a core it would refuse every session
}

TEST_F(TwoReadings, XcapCannotListenWhereTheAdministrationDoes) {
  for (const std::string more :
       {"xcap.listen = '127.0.0.1:8080'", "xcap = {listen = '0.0.0.0:8080', allow_clear_text = true}"}) {
    const auto reading = attempt(more);
    ASSERT_FALSE(reading) << more;
    EXPECT_THAT(reading.error().message, testing::HasSubstr(":3: xcap.listen: is taken by admin.listen"));
  }
  EXPECT_TRUE(attempt("xcap.listen = '127.0.0.2:8080'"));
  EXPECT_TRUE(attempt("xcap.listen = '127.0.0.1:8081'"));
}

TEST(ReloadableKeys, AreKnownAndAreThoseThatTheManualLists) {
  const auto keys = reloadable_keys();
  EXPECT_THAT(keys, testing::IsSubsetOf(known_keys()));

  const auto manual = test::contents_of(test::source_path("docs/installation.md"));
  const auto start = manual.find("| Reloaded keys |");
  ASSERT_NE(start, std::string::npos);
  const std::string table = manual.substr(start, manual.find("\n\n", start) - start);
  std::set<std::string> listed;
  for (const auto row : split(table, "\n")) {
    if (!row.starts_with("| `")) continue;
    for (const auto key : split(cut(row.substr(1), '|').first, "`, ")) listed.emplace(key);
  }
  EXPECT_THAT(listed, testing::UnorderedElementsAreArray(keys));
}

}  // namespace
}  // namespace mcptt::config
