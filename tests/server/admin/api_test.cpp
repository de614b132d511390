#include "tests/server/admin/api_fixture.hpp"

namespace mcptt::test {
namespace {

const std::string bobs = "/api/v1/users/sip%3Abob%40mcptt.example.org";

class Api : public ApiFixture {
 protected:
  User& alice = add_user("alice");
};

TEST_F(Api, NeedsTheTokenExceptForHealthAndMetrics) {
  for (const auto* wrong : {"", "Bearer ", "Bearer admin-toke", "Basic admin-token"}) {
    const auto response = ask("GET", "/api/v1/calls", {}, wrong);
    EXPECT_EQ(response.status, 401U);
    EXPECT_EQ(response.content_type, "application/problem+json");
  }
  for (const auto* path : {"/healthz", "/readyz", "/metrics"})
    EXPECT_EQ(ask("GET", path, {}, "").status, 200U);
}

TEST_F(Api, NamesWhatIsWrongWithARequest) {
  EXPECT_EQ(ask("GET", "/api/v1/nothing").status, 404U);
  EXPECT_EQ(http::find_header(ask("POST", bobs + "/profile").headers, "Allow"), "GET, PUT, PATCH, DELETE");
  EXPECT_EQ(ask("GET", "/api/v1/users/bob/profile").status, 400U);
  EXPECT_THAT(ask("GET", "/api/v1/explain?from=sip:a@b").body, HasSubstr("to must be"));
  EXPECT_EQ(ask("GET", "/api/v1/calls?limit=0").status, 400U);
}

TEST_F(Api, ProfileComesBackAsPutAndRulesTheNextCall) {
  const auto open = "<!-- kept -->" + ProfileDocument{"bob"}.xml();
  EXPECT_EQ(ask("PUT", bobs + "/profile", open).status, 201U);
  EXPECT_EQ(ask("GET", bobs + "/profile").body, open);
  auto& bob = add_device("bob");
  bob.log_on();
  EXPECT_EQ(ask("PUT", bobs + "/profile", ProfileDocument{.name = "bob", .permissions = {}}.xml()).status,
            204U);
  alice.call(bob);
  EXPECT_EQ(alice.refusal(), "403/127");

  EXPECT_EQ(ask("DELETE", bobs + "/profile").status, 204U);
  EXPECT_EQ(get("/api/v1/bindings").at("items").as_array().size(), 1U);
  server.start();
  EXPECT_EQ(ask("GET", bobs + "/profile").status, 404U);
  EXPECT_EQ(ask("DELETE", bobs + "/profile").status, 404U);
}

TEST_F(Api, BadProfileIsRefusedWithItsLineAndTheStoredOneStays) {
  const auto good = ProfileDocument{"bob"}.xml();
  ask("PUT", bobs + "/profile", good);
  const auto response = ask("PUT", bobs + "/profile", replaced(good, "<Status>true", "<Status>perhaps"));
  EXPECT_EQ(response.status, 400U);
  EXPECT_THAT(response.body, HasSubstr("line 3: <Status>"));
  EXPECT_THAT(ask("PUT", bobs + "/profile", ProfileDocument{"carol"}.xml()).body,
              HasSubstr("that of sip:carol"));
  EXPECT_EQ(ask("GET", bobs + "/profile").body, good);
}

TEST_F(Api, ServiceConfigurationAndDesignationAreDurable) {
  EXPECT_EQ(ask("GET", "/api/v1/service-config").status, 404U);
  const auto config = service_config_xml("<private-call><hang-time>PT7S</hang-time></private-call>");
  EXPECT_EQ(ask("PUT", "/api/v1/service-config", config).status, 204U);
  EXPECT_EQ(ask("PUT", "/api/v1/service-config", replaced(config, "PT7S", "7")).status, 400U);
  EXPECT_EQ(server.node().directory().service_config().floor.inactivity, 7s);
  add_user("bob");
  EXPECT_EQ(ask("PUT", bobs + "/designated-device", R"({"client_id": 1})").status, 400U);
  EXPECT_EQ(ask("PUT", bobs + "/designated-device", R"({"client_id": "urn:uuid:AB"})").status, 204U);

  server.start();
  EXPECT_EQ(ask("GET", "/api/v1/service-config").body, config);
  EXPECT_EQ(server.node().directory().service_config().floor.inactivity, 7s);
  EXPECT_EQ(get(bobs + "/designated-device").at("client_id"), "urn:uuid:ab");
  ask("DELETE", bobs + "/designated-device");
  EXPECT_EQ(ask("GET", bobs + "/designated-device").status, 404U);
}

TEST_F(Api, UserCanBeLoggedOffForGood) {
  alice.call(add_user("bob"));
  EXPECT_EQ(ask("DELETE", bobs + "/bindings").status, 204U);
  EXPECT_EQ(alice.calls(), 0U);
  server.start();
  EXPECT_EQ(server.node().bindings().of(id_of("bob")).size(), 0U);
}

TEST_F(Api, ListsComeInPages) {
  auto& bob = add_user("bob");
  auto& carol = add_user("carol");
  alice.call(bob);
  carol.call(bob, {.commencement = client::Commencement::manual});

  const auto first = get("/api/v1/calls?limit=1");
  EXPECT_EQ(first.at_pointer("/items/0/state"), "connected");
  EXPECT_EQ(first.at_pointer("/items/0/started"), "2026-01-01T10:00:00Z");
  const auto second = get("/api/v1/calls?after=" + std::string(first.at("next").as_string()));
  EXPECT_EQ(second.at_pointer("/items/0/state"), "ringing");
  EXPECT_TRUE(second.at("next").is_null());

  const auto two = get("/api/v1/bindings?limit=2");
  EXPECT_EQ(two.at("items").as_array().size(), 2U);
  const auto rest = get("/api/v1/bindings?after=" + std::string(two.at("next").as_string()));
  EXPECT_EQ(rest.at_pointer("/items/0/mcptt_id"), "sip:carol@mcptt.example.org");
  EXPECT_TRUE(rest.at("next").is_null());
}

TEST_F(Api, MetricsCountOutcomesSetUpTimeAndTables) {
  auto& bob = add_user("bob");
  network.set_conditions({.delay = 20ms});
  alice.call(bob);
  network.advance(1s);
  EXPECT_THAT(ask("GET", "/metrics").body, HasSubstr("mcptt_table_entries{table=\"dialogs\"} 2\n"));
  alice.hang_up();
  alice.call(alice);
  network.advance(1s);
  const auto metrics = ask("GET", "/metrics").body;
  for (const auto* line :
       {"mcptt_calls_total{outcome=\"answered\"} 1\n", "mcptt_calls_total{outcome=\"refused\"} 1\n",
        "mcptt_call_refusals_total{warning=\"145\"} 1\n", "mcptt_call_setup_seconds_count 1\n",
        "mcptt_call_setup_seconds_sum 0.04", "mcptt_table_entries{table=\"calls\"} 0\n",
        "mcptt_table_entries{table=\"bindings\"} 2\n", "mcptt_socket_drops_total{socket=\"sip\"} 0\n"}) {
    EXPECT_THAT(metrics, HasSubstr(line));
  }
}

}  // namespace
}  // namespace mcptt::test
