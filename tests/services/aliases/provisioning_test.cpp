// What the operator writes about functional aliases, and the errors that it draws.
#include "tests/files/files.hpp"
#include "tests/services/aliases/aliases.hpp"

namespace mcptt::test {
namespace {

template <class T>
std::string error_of(const Result<T>& result) {
  return result ? "accepted" : result.error().describe();
}

TEST(AliasProvisioning, FaultInAProfileIsNamedWithItsLine) {
  const auto limit = "\n<ListOfAllowedFAsToCall>" + entries({"chief"}) + "</ListOfAllowedFAsToCall>";
  const auto good = holder("alice", nullptr, limit).xml();
  const auto error = [&](const char* from, const char* to) {
    return error_of(policy::parse_profile(replaced(good, from, to)));
  };
  EXPECT_EQ(must(policy::parse_profile(good)).aliases.at(0).may_call, std::vector{alias_of("chief")});
  EXPECT_EQ(error("sip:desk", "desk"), "line 5: <uri-entry> is not a sip: or tel: URI");
  EXPECT_EQ(error("sip:chief", "chief"), "line 6: <uri-entry> is not a sip: or tel: URI");
  EXPECT_EQ(error("sip:medic", "sip:desk"), "line 6: <entry> repeats an alias");
}

TEST(AliasProvisioning, FaultInTheServiceConfigurationIsNamedWithItsLine) {
  const auto good =
      service_config_xml(alias_list(definition("desk", 2, true, {"bob"}) + definition("medic", 1)));
  const auto error = [&](const char* from, const char* to) {
    return error_of(policy::parse_service_config(replaced(good, from, to)));
  };
  EXPECT_EQ(must(policy::parse_service_config(good)).aliases.at(alias_of("desk")),
            (policy::AliasDefinition{2, true, policy::UserList({id_of("bob")})}));
  EXPECT_EQ(error("sip:desk", "desk"), "line 2: <functional-alias> is not a sip: or tel: URI");
  EXPECT_THAT(error(">2<", ">0<"),
              HasSubstr("line 3: <max-simultaneous-activations> is not a number from 1"));
  EXPECT_EQ(error("max-simultaneous-activations", "most"),
            "line 2: <functional-alias-entry> has no <max-simultaneous-activations>");
  EXPECT_EQ(error(">true<", ">yes<"), "line 4: <allow-takeover> is neither true nor false");
  EXPECT_EQ(error("sip:bob", "bob"), "line 4: <uri-entry> is not a sip: or tel: URI");
  EXPECT_EQ(error("sip:medic", "sip:desk"), "line 4: <functional-alias-entry> repeats an alias");
}

class AliasSettings : public testing::Test {
 protected:
  // `text` starts on line 3.
  Result<config::Settings> load(const std::string& text) {
    folder.write("secret", "s");
    return config::load_settings(
        folder.write("mcpttd.toml", "domain = 'example.org'\nauth.hs256_secret_file = 'secret'\n" + text));
  }

  TemporaryFolder folder;
  const std::string desk = "[[alias]]\nuri = '" + uri_of("desk") + "'\n";
};

TEST_F(AliasSettings, EachRuleAndTheTargetLimitAreRead) {
  using enum policy::AliasSelection;
  for (const auto& [name, rule] : {std::pair("longest-held", longest_held), std::pair("in-turn", in_turn),
                                   std::pair("least-busy", least_busy), std::pair("nearest", nearest)}) {
    const auto settings = must(
        load("limits.targets = 9\naliases.selection = 'refuse'\n" + desk + "selection = '" + name + "'"));
    EXPECT_EQ(settings.limits.targets, 9U);
    EXPECT_EQ(settings.aliases.selection, refuse);
    EXPECT_EQ(settings.aliases.by_alias.at(alias_of("desk")), rule);
  }
}

TEST_F(AliasSettings, FaultIsNamedWithItsLine) {
  const auto expect_error = [&](const std::string& text, const char* line, const char* cause) {
    const auto error = error_of(load(text));
    EXPECT_THAT(error, HasSubstr(line));
    EXPECT_THAT(error, HasSubstr(cause));
  };
  const auto whole = desk + "selection = 'nearest'\n";
  expect_error("aliases.selection = 'random'", "toml:3:", "in-turn, least-busy, nearest or refuse");
  expect_error("limits.targets = 0", "toml:3:", "limits.targets");
  expect_error(desk, "toml:3:", "selection");
  expect_error(replaced(whole, "sip:desk", "desk"), "toml:4:", "a URI such as");
  expect_error(whole + whole, "toml:7:", "belongs to an earlier alias");
}

}  // namespace
}  // namespace mcptt::test
