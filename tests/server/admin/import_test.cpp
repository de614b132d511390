#include "tests/server/admin/api_fixture.hpp"

namespace mcptt::test {
namespace {

class ImportApi : public ApiFixture {
 protected:
  static boost::json::value row(std::string_view name, std::string_view patch = "{}") {
    return boost::json::object{
        {"user", uri_of(name)}, {"patch", boost::json::parse(patch)}, {"source", name}};
  }
  static boost::json::value document(const std::string& xml) { return boost::json::object{{"xml", xml}}; }
  static std::vector<boost::json::value> rows(int count) {
    std::vector<boost::json::value> all;
    all.reserve(static_cast<std::size_t>(count));
    for (int number = 0; number < count; ++number) all.push_back(row(std::to_string(number)));
    return all;
  }

  std::string open(const std::string& body = {}) {
    return "/api/v1/imports/" +
           std::string(json_of(ask("POST", "/api/v1/imports", body)).at("id").as_string());
  }
  http::Response send(const std::string& path, const std::vector<boost::json::value>& items) {
    return ask("POST", path + "/items",
               serialize(boost::json::object{{"items", boost::json::array(items.begin(), items.end())}}));
  }
  http::Response commit(const std::string& path, int items) {
    return ask("POST", path + "/commit", serialize(boost::json::object{{"items", items}}));
  }
  std::size_t users() { return server.node().directory().users(); }

  User& alice = add_user("alice");
};

TEST_F(ImportApi, NothingCountsBeforeTheCommitAndThenAllDoesDurably) {
  const auto path = open();
  send(path, rows(450));
  send(path, {row("bob", R"({"display_name": "Bob"})"),
              document(service_config_xml("<private-call><hang-time>PT7S</hang-time></private-call>"))});
  EXPECT_EQ(users(), 1U);
  EXPECT_EQ(ask("GET", user_path("bob") + "/profile").status, 404U);

  EXPECT_EQ(commit(path, 452).status, 202U);
  EXPECT_EQ(get(path).at("state"), "done");
  EXPECT_EQ(get(path).at("applied"), 452);
  EXPECT_EQ(users(), 452U);
  EXPECT_EQ(server.node().directory().service_config().floor.inactivity, 7s);
  EXPECT_EQ(commit(path, 452).status, 409U);
  EXPECT_EQ(send(path, {row("carol")}).status, 409U);
  auto& bob = add_device("bob");
  bob.log_on();
  EXPECT_EQ(get("/api/v1/explain?from=" + uri_of("bob") + "&to=" + uri_of("alice")).at("allowed"), true);
  EXPECT_EQ(listed("/api/v1/audit-records?action=import_stored", "detail").size(), 1U);
  EXPECT_EQ(listed("/api/v1/audit-records?subject=" + uri_of("bob"), "source"),
            std::vector<std::string>{"192.0.2.99"});
  server.start();
  EXPECT_EQ(users(), 452U);
}

TEST_F(ImportApi, APatchKeepsWhatItDoesNotNameAndGrantsNothingToAnOldUser) {
  const ProfileDocument bob{.name = "bob", .permissions = {}, .extensions = "<vendor-thing>7</vendor-thing>"};
  ask("PUT", user_path("bob") + "/profile", bob.xml());
  const auto path = open();
  send(path, {row("bob", R"({"enabled": false})"),
              row("carol", R"({"permissions": {"allow-private-call": false}})")});
  commit(path, 2);
  EXPECT_THAT(ask("GET", user_path("bob") + "/profile").body, HasSubstr("<vendor-thing>7</vendor-thing>"));
  const auto& directory = server.node().directory();
  EXPECT_FALSE(directory.profile(id_of("bob"))->enabled);
  EXPECT_TRUE(directory.profile(id_of("bob"))->permissions.none());
  EXPECT_FALSE(directory.profile(id_of("carol"))->allows(policy::Permission::private_call));
  EXPECT_TRUE(directory.profile(id_of("carol"))->allows(policy::Permission::private_call_participation));
}

TEST_F(ImportApi, ADryRunListsEachChangeAndCannotBeCommitted) {
  add_user("bob");
  const auto path = open(R"({"dry_run": true})");
  const auto answer = send(
      path, {row("alice", R"({"permissions": {"allow-call-transfer": true}})"), row("bob"), row("carol")});
  EXPECT_EQ(json_of(answer), boost::json::parse(R"({"items": [
      {"user": "sip:alice@mcptt.example.org", "outcome": "changed",
       "changes": [{"field": "permissions.allow-call-transfer", "old": false, "new": true}]},
      {"user": "sip:bob@mcptt.example.org", "outcome": "unchanged"},
      {"user": "sip:carol@mcptt.example.org", "outcome": "new"}]})"));
  EXPECT_EQ(commit(path, 3).status, 409U);
  EXPECT_EQ(users(), 2U);
}

TEST_F(ImportApi, OneRefusedOrMissingItemBarsTheCommit) {
  const auto path = open();
  send(path, {row("bob")});
  EXPECT_THAT(commit(path, 2).body, HasSubstr("has 1 items, not 2"));
  const auto items =
      json_of(send(path, {row("bob"), row("carol", R"({"enabled": 3})"), document("<a>\n<"), 7})).at("items");
  EXPECT_EQ(items.at(0).at("cause"), "this is a profile of sip:bob@mcptt.example.org, and so is bob");
  EXPECT_EQ(items.at(1).at("field"), "enabled");
  EXPECT_EQ(items.at(2).at("line"), 2);
  EXPECT_EQ(items.at(3).at("outcome"), "refused");
  EXPECT_THAT(commit(path, 5).body, HasSubstr("4 of its items were refused"));
  EXPECT_EQ(users(), 1U);
}

TEST_F(ImportApi, AnEditSinceStagingFailsTheImportAndStays) {
  const auto path = open();
  send(path, {row("alice", R"({"display_name": "Imported"})"), row("bob")});
  const auto edited = "<!-- edited -->" + ProfileDocument{"alice"}.xml();
  ask("PUT", user_path("alice") + "/profile", edited);
  commit(path, 2);
  EXPECT_EQ(get(path).at("state"), "failed");
  EXPECT_EQ(get(path).at("cause"),
            "the profile of sip:alice@mcptt.example.org has been edited since the import read it; nothing "
            "was imported");
  EXPECT_EQ(ask("GET", user_path("alice") + "/profile").body, edited);
  EXPECT_EQ(users(), 1U);
}

TEST_F(ImportApi, MemoryIsBoundedAndComesBackWhenAnImportIsDeletedOrIdle) {
  server.settings.admin.import_megabytes = 1;
  server.start();
  const auto large = document(ProfileDocument{"bob"}.xml() + std::string(600'000, ' '));
  const auto first = open();
  const auto second = open();
  EXPECT_EQ(send(first, {large}).status, 200U);
  EXPECT_THAT(send(second, {large}).body, HasSubstr("admin.import_megabytes"));
  EXPECT_EQ(ask("DELETE", first).status, 204U);
  EXPECT_EQ(send(second, {large}).status, 200U);
  network.advance(299s);
  const auto third = open();
  EXPECT_EQ(send(third, {large}).status, 413U);
  network.advance(2s);
  EXPECT_EQ(ask("GET", second).status, 404U);
  EXPECT_EQ(send(third, {large}).status, 200U);
}

TEST_F(ImportApi, BadRequestsAreNamed) {
  EXPECT_EQ(fault_of(ask("POST", "/api/v1/imports", R"({"dryrun": true})")), "400 dry_run");
  EXPECT_EQ(fault_of(ask("POST", "/api/v1/imports", R"({"dry_run": "yes"})")), "400 dry_run");
  EXPECT_EQ(ask("POST", "/api/v1/imports", {}, "Bearer read-token").status, 403U);
  const auto path = open();
  EXPECT_EQ(fault_of(ask("POST", path + "/items", "[]")), "400 items");
  EXPECT_EQ(fault_of(send(path, rows(1001))), "413 items");
  EXPECT_EQ(fault_of(ask("POST", path + "/commit")), "400 items");
  for (int count = 1; count < 64; ++count) open();
  EXPECT_EQ(ask("POST", "/api/v1/imports").status, 429U);
}

}  // namespace
}  // namespace mcptt::test
