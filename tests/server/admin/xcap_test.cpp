#include "server/admin/xcap.hpp"

#include "stack/security/token_issuer.hpp"
#include "tests/files/files.hpp"
#include "tests/stack/bodies/schema.hpp"
#include "tests/system/system.hpp"

namespace mcptt::test {
namespace {

using security::Scope;

const std::string profiles = "/org.3gpp.mcptt.user-profile/users/";
const std::string alices_profile = profiles + "sip:alice@mcptt.example.org/mcptt-user-profile-0.xml";
const std::string service_document = "/org.3gpp.mcptt.service-config/global/service-config.xml";

class XcapDocuments : public System {
 protected:
  XcapDocuments() {
    add_user("alice");
    add_user("bob");
  }

  std::string bearer(std::string_view name, Scope scope = Scope::config_management, Duration valid = 1h) {
    return "Bearer " + security::issue_hs256(*server.settings.auth.hs256_secret, id_of(name),
                                             loop.clock().wall() + valid, {scope});
  }
  http::Response ask(const http::Request& request) {
    server::Xcap xcap(server.node(), loop, server.log(),
                      must(security::TokenVerifier::create(server.settings.auth)));
    std::optional<http::Response> answer;
    xcap.handle(request, [&](http::Response response) { answer = std::move(response); });
    network.settle();
    return answer.value();
  }
  http::Response get_as(const std::string& authorization, const std::string& path) {
    return ask({"GET", path, {{"authorization", authorization}}});
  }
  http::Response get(const std::string& path, const std::string& known = "\"none\"") {
    return ask({"GET", path, {{"Authorization", bearer("alice")}, {"If-None-Match", known}}});
  }
  static std::string header(const http::Response& response, std::string_view name) {
    return std::string(http::find_header(response.headers, name).value_or(""));
  }

  Loop& loop = network.add_host();
};

TEST_F(XcapDocuments, ProfileHasBothNamesAndAnySpellingOfTheId) {
  for (const auto& path : {alices_profile, profiles + "sip%3Aalice%40MCPTT.example.org/mcptt-user-profile",
                           profiles + "sip:alice@mcptt.example.org/mcptt-user-profile-12.xml?x"}) {
    const auto response = get(path);
    EXPECT_EQ(response.body, ProfileDocument{"alice"}.xml()) << path;
    EXPECT_EQ(response.content_type, "application/vnd.3gpp.mcptt-user-profile+xml");
  }
}

TEST_F(XcapDocuments, EntityTagOutlastsARestartButNotAChange) {
  const auto tag = header(get(alices_profile), "ETag");
  server.start();
  for (const auto& known : {tag, "W/" + tag, "\"other\", " + tag, std::string("*")}) {
    const auto response = get(alices_profile, known);
    EXPECT_EQ(response.status, 304U) << known;
    EXPECT_EQ(header(response, "ETag"), tag);
    EXPECT_EQ(response.body, "");
  }
  server.provision({.name = "alice", .permissions = {}});
  EXPECT_EQ(get(alices_profile, tag).status, 200U);
}

TEST_F(XcapDocuments, MissingOrBadTokenIsChallenged) {
  for (const auto& path : {alices_profile, service_document}) {
    for (const auto* none : {"", "Basic YTpi"}) {
      EXPECT_EQ(get_as(none, path).status, 401U);
      EXPECT_EQ(header(get_as(none, path), "WWW-Authenticate"), "Bearer");
    }
    for (const auto& bad : {std::string("Bearer admin-token"), bearer("alice") + "AAAA",
                            bearer("alice", Scope::config_management, -1s)}) {
      EXPECT_EQ(get_as(bad, path).status, 401U);
      EXPECT_EQ(header(get_as(bad, path), "WWW-Authenticate"), R"(Bearer error="invalid_token")");
    }
  }
  EXPECT_EQ(server.log().with("eyJ"), Kinds{});
}

TEST_F(XcapDocuments, AnotherUserOrScopeIsForbidden) {
  EXPECT_EQ(get_as(bearer("bob"), alices_profile).status, 403U);
  EXPECT_EQ(get(profiles + "sip:nobody@mcptt.example.org/mcptt-user-profile").status, 403U);
  EXPECT_EQ(get_as(bearer("nobody"), service_document).status, 403U);
  const auto response = get_as(bearer("alice", Scope::ptt_service), alices_profile);
  EXPECT_EQ(response.status, 403U);
  EXPECT_EQ(header(response, "WWW-Authenticate"), R"(Bearer error="insufficient_scope")");
}

TEST_F(XcapDocuments, NothingElseIsServed) {
  const std::string alices = profiles + "sip:alice@mcptt.example.org";
  for (const auto& path :
       Kinds{"/", "/metrics", "/api/v1/calls", profiles, alices, alices + "/",
             alices + "/mcptt-user-profile-.xml", alices_profile + "/~~/mcptt-user-profile",
             alices + "/../sip:bob@mcptt.example.org/mcptt-user-profile",
             profiles + "%zz/mcptt-user-profile"}) {
    EXPECT_EQ(get(path).status, 404U) << path;
  }
  EXPECT_EQ(get_as(bearer("nobody"), profiles + "sip:nobody@mcptt.example.org/mcptt-user-profile").status,
            404U);
  for (const auto* method : {"PUT", "DELETE", "POST"}) {
    const auto response = ask({method, alices_profile, {{"Authorization", bearer("alice")}}});
    EXPECT_EQ(response.status, 405U);
    EXPECT_EQ(header(response, "Allow"), "GET, HEAD");
  }
}

TEST_F(XcapDocuments, DefaultServiceConfigurationSaysWhatAppliesUntilOneIsStored) {
  const auto usual = get(service_document);
  EXPECT_EQ(usual.content_type, "application/vnd.3gpp.mcptt-service-config+xml");
  EXPECT_TRUE(must(policy::parse_service_config(usual.body)) ==
              (policy::ServiceConfig{.domain = "mcptt.example.org",
                                     .normal_resource_priority = "mcpttp.4",
                                     .emergency_resource_priority = "mcpttp.15"}));
  server.configure_service("<private-call><hang-time>PT7S</hang-time></private-call>");
  EXPECT_THAT(get(service_document, header(usual, "ETag")).body, HasSubstr("PT7S"));
}

TEST_F(XcapDocuments, DefaultServiceConfigurationFitsTheSchema) {
  SKIP_WITHOUT_SHARED();
  const TemporaryFolder folder;
  EXPECT_TRUE(
      fits_schema(folder.write("default.xml", get(service_document).body), "mcptt-service-config.xsd"));
}

}  // namespace
}  // namespace mcptt::test
