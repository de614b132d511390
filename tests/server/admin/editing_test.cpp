// Changing profiles and the service configuration, alone and against another writer.
#include "tests/server/admin/api_fixture.hpp"

namespace mcptt::test {
namespace {

class Editing : public ApiFixture {
 protected:
  static std::string tag_of(const http::Response& response) {
    return std::string(http::find_header(response.headers, "ETag").value_or(""));
  }
  std::string tag_at(const std::string& path) { return tag_of(ask("GET", path)); }
  std::vector<std::string> actions() { return listed("/api/v1/audit-records", "action"); }

  User& alice = add_user("alice");
  User& bob = add_user("bob");
  const std::string profile = user_path("bob") + "/profile";
  const std::string rule = user_path("bob") + "/forwarding";
  const std::string to_carol = R"({"condition": "immediate", "target": "sip:carol@mcptt.example.org")";
};

TEST_F(Editing, AProfileIsReadAsXmlOrJsonUnderOneTag) {
  const auto xml = ask("GET", profile);
  const auto json = ask_with({{"Accept", "application/json, */*"}}, "GET", profile);
  EXPECT_EQ(xml.body, ProfileDocument{"bob"}.xml());
  EXPECT_EQ(json_of(json).at_pointer("/permissions/allow-private-call"), true);
  EXPECT_EQ(get(profile + "?format=json"), json_of(json));
  EXPECT_EQ(ask_with({{"Accept", "application/json"}}, "GET", profile + "?format=xml").body, xml.body);
  EXPECT_EQ(fault_of(ask("GET", profile + "?format=csv")), "400 format");
  ASSERT_THAT(tag_of(xml), testing::MatchesRegex("\".+\""));
  EXPECT_EQ(tag_of(json), tag_of(xml));
  EXPECT_EQ(tag_at(rule), tag_of(xml));
  EXPECT_EQ(ask_with({{"If-None-Match", tag_of(xml)}}, "GET", profile).status, 304U);
}

TEST_F(Editing, APatchRulesTheNextCallAndKeepsUnknownElements) {
  ask("PUT", profile,
      ProfileDocument{.name = "bob", .extensions = "<vendor-colour>red</vendor-colour>"}.xml());
  const auto patched =
      ask("PATCH", profile, R"({"permissions": {"allow-private-call-participation": false}})");
  EXPECT_EQ(patched.status, 200U);
  EXPECT_EQ(json_of(patched), get(profile + "?format=json"));
  EXPECT_EQ(tag_of(patched), tag_at(profile));
  EXPECT_THAT(ask("GET", profile).body, HasSubstr("<vendor-colour>red</vendor-colour>"));
  alice.call(bob);
  EXPECT_EQ(alice.refusal(), "403/127");
  const auto record = get("/api/v1/audit-records?action=profile_patched").at_pointer("/items/0");
  EXPECT_EQ(record.at("source"), "192.0.2.99");
  EXPECT_THAT(std::string(record.at("detail").as_string()),
              HasSubstr(R"("allow-private-call-participation":false)"));
}

TEST_F(Editing, APatchCreatesAUserOnlyWhenAskedTo) {
  const auto carols = user_path("carol") + "/profile";
  EXPECT_EQ(fault_of(ask("PATCH", carols, "{}")), "404");
  EXPECT_EQ(ask_with({{"If-None-Match", "*"}}, "PATCH", carols, R"({"display_name": "Carol"})").status, 201U);
  EXPECT_NE(server.node().directory().profile(id_of("carol")), nullptr);
  EXPECT_EQ(fault_of(ask_with({{"If-None-Match", "*"}}, "PATCH", carols, R"({"display_name": "Other"})")),
            "412 If-None-Match");
  EXPECT_EQ(get(user_path("carol")).at("display_name"), "Carol");
}

TEST_F(Editing, ABadPatchNamesItsFieldAndChangesNothing) {
  const auto before = tag_at(profile);
  EXPECT_EQ(fault_of(ask("PATCH", profile, "{")), "400 body");
  EXPECT_EQ(fault_of(ask("PATCH", profile, "[]")), "400 body");
  EXPECT_EQ(fault_of(ask("PATCH", profile, R"({"enabled": false, "forwarding": {"target": 7}})")),
            "400 forwarding.target");
  boost::json::array many;
  for (int i = 0; i < 20'000; ++i) many.emplace_back(uri_of("user" + std::to_string(i)));
  EXPECT_EQ(fault_of(ask("PATCH", profile, serialize(boost::json::object{{"private_call_list", many}}))),
            "413");
  EXPECT_EQ(tag_at(profile), before);
  EXPECT_TRUE(actions().empty());
}

TEST_F(Editing, AStaleOrWeakTagStopsEveryKindOfWrite) {
  const auto stale = tag_at(profile);
  const auto fresh = tag_of(ask("PATCH", profile, R"({"display_name": "Bob"})"));
  for (const auto& tag : {stale, "W/" + fresh, std::string()}) {
    const Headers condition{{"If-Match", tag}};
    EXPECT_EQ(fault_of(ask_with(condition, "PUT", profile, ProfileDocument{"bob"}.xml())), "412 If-Match");
    EXPECT_EQ(fault_of(ask_with(condition, "PATCH", profile, "{}")), "412 If-Match");
    EXPECT_EQ(fault_of(ask_with(condition, "DELETE", profile)), "412 If-Match");
    EXPECT_EQ(fault_of(ask_with(condition, "PUT", rule, to_carol + "}")), "412 If-Match");
    EXPECT_EQ(fault_of(ask_with(condition, "DELETE", rule)), "412 If-Match");
  }
  EXPECT_EQ(actions(), Kinds{"profile_patched"});
  EXPECT_EQ(ask_with({{"If-Match", stale + ", " + fresh}}, "DELETE", profile).status, 204U);
  EXPECT_EQ(fault_of(ask_with({{"If-Match", "*"}}, "PUT", profile, ProfileDocument{"bob"}.xml())),
            "412 If-Match");
}

// Both have read the profile before either writes.
TEST_F(Editing, OfTwoWritersWithOneTagOnlyTheFirstSucceeds) {
  const Headers condition{{"If-Match", tag_at(profile)}};
  const auto first = begin("PATCH", profile, R"({"display_name": "First"})", condition);
  const auto second = begin("PATCH", profile, R"({"display_name": "Second"})", condition);
  const auto third = begin("DELETE", profile, {}, condition);
  network.settle();
  EXPECT_EQ(first->value().status, 200U);
  EXPECT_EQ(second->value().status, 412U);
  EXPECT_EQ(third->value().status, 412U);
  EXPECT_EQ(get(user_path("bob")).at("display_name"), "First");
  EXPECT_EQ(actions(), Kinds{"profile_patched"});
  EXPECT_EQ(server.node().store().failed_writes(), 0U);
}

TEST_F(Editing, TwoPatchesAtOnceLoseNeitherChange) {
  const auto first = begin("PATCH", profile, R"({"display_name": "Bob"})");
  const auto second = begin("PATCH", profile, R"({"max_authorizations": 3})");
  network.settle();
  EXPECT_EQ(first->value().status, 200U);
  const auto both = get(profile + "?format=json");
  EXPECT_EQ(both.at("display_name"), "Bob");
  EXPECT_EQ(both.at("max_authorizations"), 3);
  EXPECT_EQ(json_of(second->value()), both);
  EXPECT_EQ(actions().size(), 2U);
}

TEST_F(Editing, TheServiceConfigurationHasATagToo) {
  const std::string path = "/api/v1/service-config";
  const auto hanging = [](const std::string& time) {
    return service_config_xml("<private-call><hang-time>" + time + "</hang-time></private-call>");
  };
  const auto created = ask_with({{"If-None-Match", "*"}}, "PUT", path, hanging("PT5S"));
  EXPECT_EQ(tag_of(created), tag_at(path));
  const auto first = begin("PUT", path, hanging("PT6S"), {{"If-Match", tag_of(created)}});
  const auto second = begin("PUT", path, hanging("PT7S"), {{"If-Match", tag_of(created)}});
  network.settle();
  EXPECT_EQ(first->value().status, 204U);
  EXPECT_EQ(second->value().status, 412U);
  EXPECT_EQ(server.node().directory().service_config().floor.inactivity, 6s);
}

TEST_F(Editing, AForwardingRuleSendsTheNextCallOnUntilItIsDeleted) {
  auto& carol = add_user("carol");
  EXPECT_EQ(json_of(ask("PUT", rule, to_carol + "}")).at("allowed"), false);
  const auto set = json_of(ask("PUT", rule, to_carol + R"(, "allowed": true, "no_answer_timeout": 7})"));
  EXPECT_EQ(set, boost::json::parse(to_carol + R"(, "no_answer_timeout": 7, "target_is_alias": false,
                                                   "on": true, "allowed": true})"));
  EXPECT_EQ(get(rule), set);
  alice.call(bob);
  network.advance(1s);
  EXPECT_EQ(carol.calls(), 1U);
  alice.hang_up();

  EXPECT_EQ(ask("DELETE", rule).status, 204U);
  EXPECT_EQ(get(rule), boost::json::parse(R"({"condition": null, "target": null, "no_answer_timeout": 20,
                                             "target_is_alias": false, "on": false, "allowed": true})"));
  alice.call(bob);
  EXPECT_EQ(bob.calls(), 1U);
  EXPECT_EQ(actions(), (Kinds{"forwarding_deleted", "forwarding_stored", "forwarding_stored"}));
}

TEST_F(Editing, ABadForwardingRuleNamesItsField) {
  EXPECT_EQ(fault_of(ask("PUT", rule, R"({"condition": "immediate"})")), "400 target");
  EXPECT_EQ(fault_of(ask("PUT", rule, R"({"condition": "busy", "target": "sip:a@b"})")), "400 condition");
  EXPECT_EQ(fault_of(ask("PUT", rule, to_carol + R"(, "on": "yes"})")), "400 on");
  EXPECT_EQ(fault_of(ask("PUT", rule, to_carol + R"(, "timeout": 5})")), "400 timeout");
  EXPECT_EQ(fault_of(ask("PUT", user_path("nobody") + "/forwarding", to_carol + "}")), "404");
}

}  // namespace
}  // namespace mcptt::test
