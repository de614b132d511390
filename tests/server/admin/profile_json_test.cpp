#include "server/admin/profile_json.hpp"

#include <gmock/gmock.h>

#include <boost/json.hpp>
#include <random>

#include "policy/permission.hpp"
#include "tests/stack/bodies/schema.hpp"
#include "tests/system/documents.hpp"

namespace mcptt::test {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

std::string sample_profile(const std::string& name) {
  return contents_of(source_path("config/samples/users/" + name + ".xml"));
}

std::string patched(std::string_view xml, std::string_view patch) {
  return server::patch_profile(id_of("bob"), xml, boost::json::parse(patch).as_object()).value();
}

std::string field_at_fault(std::string_view patch) {
  const auto result =
      server::patch_profile(id_of("bob"), sample_profile("bob"), boost::json::parse(patch).as_object());
  return result ? "none" : result.error().field;
}

TEST(ProfileJson, SaysWhatTheXmlSays) {
  const boost::json::value bob = server::profile_as_json(sample_profile("bob")).value();
  EXPECT_EQ(bob.at("mcptt_id"), "sip:bob@mcptt.example.org");
  EXPECT_EQ(bob.at_pointer("/permissions/allow-private-call"), true);
  EXPECT_EQ(bob.at_pointer("/permissions/call-forwarding-on"), false);
  EXPECT_EQ(bob.at("emergency_recipient"), "anyone");
  EXPECT_EQ(bob.at_pointer("/aliases/1/alias"), "sip:medic@mcptt.example.org");
  EXPECT_EQ(serialize(bob.at("forwarding")),
            R"({"condition":"no-answer","target":"sip:carol@mcptt.example.org","no_answer_timeout":20})");
}

TEST(ProfileJson, SentBackUnchangedLeavesEveryOctet) {
  for (const std::string name : {"alice", "bob", "carol", "dave"}) {
    const std::string xml = sample_profile(name);
    EXPECT_EQ(server::patch_profile(id_of(name), xml, server::profile_as_json(xml).value()).value(), xml);
  }
}

TEST(ProfileJson, PatchTouchesOnlyItsElements) {
  const std::string xml = sample_profile("bob");
  const std::string one_line_root = replaced(xml, "\n                    XUI-URI", " XUI-URI");
  EXPECT_EQ(patched(xml, R"({"permissions": {"call-forwarding-on": true}, "max_authorizations": 2})"),
            replaced(replaced(one_line_root, "on>false<", "on>true<"), "</call-forwarding-target>",
                     "</call-forwarding-target>\n      "
                     "<user-max-simultaneous-authorizations>2</user-max-simultaneous-authorizations>"));
}

TEST(ProfileJson, KeepsWhatWeDoNotKnow) {
  const std::string vendor =
      R"(<v:colour xmlns:v="urn:vendor" shade="a &amp; b"><![CDATA[<red>]]></v:colour>)";
  const std::string kept_entry =
      "<PrivateCallURI index=\"7\"><uri-entry>sip:a@B</uri-entry><display-name>A</display-name>" + vendor +
      "</PrivateCallURI>";
  auto xml = replaced(
      sample_profile("bob"), "<PrivateCallList><anyExt/>",
      "<PrivateCallList>" + kept_entry + "<PrivateCallURI><uri-entry>sip:x@b</uri-entry></PrivateCallURI>");
  xml = replaced(xml, "</OnNetwork>", "<MaxAffiliationsN2>3</MaxAffiliationsN2><?note kept?></OnNetwork>");
  const auto after =
      patched(xml, R"({"private_call_list": ["sip:c@b", "sip:a@b"], "aliases": null, "forwarding": null})");
  EXPECT_THAT(after, HasSubstr(kept_entry));
  EXPECT_THAT(after, HasSubstr("<MaxAffiliationsN2>3</MaxAffiliationsN2><?note kept?>"));
  EXPECT_THAT(after, HasSubstr("<!-- Bob"));
  EXPECT_THAT(after, Not(HasSubstr("sip:x@b")));
}

TEST(ProfileJson, RemovingARecipientLeavesWhatStandsBesideIt) {
  const auto xml =
      replaced(sample_profile("bob"), "</EmergencyCall>", "<anyExt><x/></anyExt></EmergencyCall>");
  const auto after = patched(xml, R"({"emergency_recipient": null})");
  EXPECT_THAT(after, HasSubstr("<anyExt><x/></anyExt></EmergencyCall>"));
  EXPECT_TRUE(server::profile_as_json(after)->at("emergency_recipient").is_null());
}

TEST(ProfileJson, BooleansMayBeInAnyCase) {
  const auto xml = replaced(replaced(sample_profile("bob"), ">true<", ">TRUE<"), ">false<", ">False<");
  EXPECT_EQ(server::profile_as_json(xml).value(), server::profile_as_json(sample_profile("bob")).value());
}

TEST(ProfileJson, NewElementsAreInTheProfilesNamespaceWhateverThePrefixes) {
  const std::string xml =
      R"(<p:mcptt-user-profile xmlns:p="urn:3gpp:mcptt:user-profile:1.0" XUI-URI="sip:bob@mcptt.example.org">)"
      R"(<ruleset xmlns="urn:ietf:params:xml:ns:common-policy"><rule id="r"/></ruleset></p:mcptt-user-profile>)";
  EXPECT_THAT(
      patched(xml, R"({"permissions": {"allow-private-call": true}})"),
      HasSubstr(R"(<rule id="r"><actions><p:allow-private-call>true</p:allow-private-call></actions>)"));
}

TEST(ProfileJson, RevokingReachesEveryRuleAndSpelling) {
  const auto xml = replaced(
      sample_profile("bob"), "</cp:ruleset>",
      "<cp:rule id=\"more\"><cp:actions><allow-private-call>1</allow-private-call>"
      "<allow-call-fwd-manual-any>true</allow-call-fwd-manual-any></cp:actions></cp:rule></cp:ruleset>");
  const auto after = server::profile_as_json(patched(
      xml, R"({"permissions": {"allow-private-call": false, "allow-call-forward-manual-input": null}})"));
  EXPECT_EQ(after->at("permissions").at("allow-private-call"), false);
  EXPECT_EQ(after->at("permissions").at("allow-call-forward-manual-input"), false);
}

TEST(ProfileJson, NameStaysTextAndLatin1BecomesUtf8) {
  const auto latin =
      replaced(replaced(sample_profile("bob"), "UTF-8", "ISO-8859-1"), "<!-- Bob", "<!-- B\xf6\x62");
  const auto after = patched(latin, R"({"display_name": "Zo\u00eb </display-name> & \"co\""})");
  EXPECT_THAT(after, HasSubstr("<!-- B\xc3\xb6\x62"));
  EXPECT_EQ(server::profile_as_json(after)->at("display_name"), "Zo\xc3\xab </display-name> & \"co\"");
}

TEST(ProfileJson, FaultNamesItsField) {
  const std::map<std::string, std::string> faults{
      {R"({"enabld": true})", "enabld"},
      {R"({"enabled": "yes"})", "enabled"},
      {R"({"mcptt_id": "sip:eve@b"})", "mcptt_id"},
      {R"({"display_name": "a\nb"})", "display_name"},
      {R"({"display_name": "\uffff"})", "display_name"},
      {R"({"permissions": {"allow-all": true}})", "permissions.allow-all"},
      {R"({"transfer_list": ["sip:a@b", "carol"]})", "transfer_list[1]"},
      {R"({"aliases": ["sip:a@b", "sip:a@B"]})", "aliases[1]"},
      {R"({"aliases": [{"alias": "sip:a@b", "may_call": 1}]})", "aliases[0].may_call"},
      {R"({"alert_recipient": "everyone"})", "alert_recipient"},
      {R"({"forwarding": {"condition": "busy"}})", "forwarding.condition"},
      {R"({"forwarding": {"no_answer_timeout": 0}})", "forwarding.no_answer_timeout"},
      {R"({"max_authorizations": 65536})", "max_authorizations"}};
  for (const auto& [patch, field] : faults) EXPECT_EQ(field_at_fault(patch), field) << patch;
}

// Each member with values in the form that reading gives back.
const boost::json::object& profile_choices() {
  static const auto choices = boost::json::parse(R"({
    "display_name": [null, "Bob <B>"], "enabled": [true, false], "max_authorizations": [null, 3],
    "private_call_list": [[], ["sip:a@b"], ["sip:a@b", "tel:+1"]], "incoming_call_list": [[], ["sip:a&c@b"]],
    "transfer_list": [[], ["sip:a@b"]], "transfer_aliases": [[], ["sip:desk@b"]],
    "emergency_recipient": [null, "anyone", "sip:a@b"], "alert_recipient": [null, "anyone", "sip:a@b"],
    "aliases": [[], [{"alias": "sip:desk@b", "may_call": [], "may_be_called_from": ["sip:x@b"]}],
                [{"alias": "sip:desk@b", "may_call": ["sip:y@b"], "may_be_called_from": []}]],
    "forwarding": [{"condition": null, "target": null, "no_answer_timeout": 20},
                   {"condition": "immediate", "target": "sip:a@b", "no_answer_timeout": 2.5}]})");
  return choices.as_object();
}

// Each changes one member, and must then read back as that change alone.
std::string after_random_patches(std::string xml, unsigned seed) {
  std::mt19937 random(seed);
  xml = patched(xml, "{}");
  boost::json::object expected = server::profile_as_json(xml).value();
  for (int step = 0; step < 40; ++step) {
    const auto& [member, values] = *(profile_choices().begin() + random() % profile_choices().size());
    const auto permission =
        element_name(static_cast<policy::Permission>(random() % policy::permission_count));
    const bool granted = random() % 2 == 0;
    expected[member] = values.as_array()[random() % values.as_array().size()];
    expected["permissions"].as_object()[permission] = granted;
    const boost::json::object patch{{member, expected[member]},
                                    {"permissions", boost::json::object{{permission, granted}}}};
    xml = patched(xml, serialize(patch));
    EXPECT_EQ(server::profile_as_json(xml).value(), expected) << "seed " << seed << ": " << patch;
  }
  return xml;
}

TEST(ProfileJson, AnyPatchesReadBackAndFitTheSchema) {
  const TemporaryFolder folder;
  for (unsigned seed = 1; seed <= 12; ++seed) {
    const auto xml = after_random_patches(seed % 2 == 0 ? sample_profile("bob") : "", seed);
    if (!has_shared()) continue;
    EXPECT_TRUE(fits_schema(folder.write("bob.xml", xml), "mcptt-user-profile.xsd")) << xml;
  }
}

}  // namespace
}  // namespace mcptt::test
