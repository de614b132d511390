// TS 24.484 8.3 and 8.4: the elements for forwarding and transfer.
#include "tests/services/redirection/redirection.hpp"

namespace mcptt::test {
namespace {

Result<policy::Profile> read_extensions(const std::string& extensions) {
  return policy::parse_profile(ProfileDocument{.name = "bob", .extensions = extensions}.xml());
}

TEST(RedirectionElements, AreRead) {
  auto document = forwarding("bob", "no-answer", "desk");
  document.extensions += element("AllowedMCPTTIdsForCallTransfer", entry_of("carol")) +
                         element("AllowedFunctionalAliasesForCallTransfer", entry_of("desk"));
  const auto profile = must(policy::parse_profile(document.xml()));
  EXPECT_EQ(profile.forwarding,
            (policy::ForwardingRule{policy::ForwardingCondition::no_answer, id_of("desk"), 10s}));
  EXPECT_TRUE(profile.allows(policy::Permission::forward_to_functional_alias));
  EXPECT_EQ(profile.transfer_list.users(), std::vector{id_of("carol")});
  EXPECT_EQ(profile.transfer_aliases, std::vector{desk});
}

TEST(RedirectionElements, EmptyOnesAndAZeroTimeoutLeaveTheDefaults) {
  const auto profile = must(read_extensions("<call-forwarding-target/><call-forwarding-condition/>" +
                                            element("call-forwarding-no-answer-timeout", "PT0S")));
  EXPECT_EQ(profile.forwarding, (policy::ForwardingRule{.no_answer_timeout = 20s}));
}

TEST(RedirectionElements, MistakesNameTheElementAndItsLine) {
  for (const auto& [name, content, named] : std::vector<std::array<std::string, 3>>{
           {"call-forwarding-target", "carol", "call-forwarding-target"},
           {"call-forwarding-condition", "busy", "call-forwarding-condition"},
           {"call-forwarding-no-answer-timeout", "20", "call-forwarding-no-answer-timeout"},
           {"call-forwarding-no-answer-timeout", "-PT5S", "is negative"},
           {"call-forwarding-on", "yes", "call-forwarding-on"},
           {"AllowedMCPTTIdsForCallTransfer", "<entry/>", "has no <uri-entry>"},
           {"AllowedFunctionalAliasesForCallTransfer", element("entry", element("uri-entry", "desk")),
            "uri-entry"}}) {
    const auto profile = read_extensions(element(name, content));
    ASSERT_FALSE(profile) << name;
    EXPECT_THAT(profile.error().message, HasSubstr(named));
    EXPECT_EQ(profile.error().line, 5U);
  }
  const auto config = policy::parse_service_config(
      service_config_xml(element("anyExt", element("max-immediate-forwardings", "0"))));
  ASSERT_FALSE(config);
  EXPECT_THAT(config.error().message, HasSubstr("max-immediate-forwardings"));
}

}  // namespace
}  // namespace mcptt::test
