#include <fmt/core.h>

#include "stack/keys/ntp_time.hpp"
#include "stack/kms/document.hpp"
#include "stack/security/base64.hpp"
#include "tests/stack/kms/lab_kms.hpp"

namespace mcptt::kms {
namespace {

class ServingKeys : public test::LabKms {
 protected:
  http::Response post(std::string_view path, const std::string& token) const {
    return service.answer(
        {"POST", fmt::format("{}{}", root_path, path), {{"authorization", "bearer " + token}}}, now);
  }
  http::Response post(std::string_view path) const { return post(path, token_of(alice)); }
  http::Response keys_at(WallTime time) const {
    return post(fmt::format("/keyprov/sip%3Aalice%40example.org/{:016x}", keys::to_ntp(time)));
  }

  static std::string token_with(std::string_view algorithm, std::string_view scope) {
    const auto text = security::base64url_encode(fmt::format(R"({{"alg":"{}"}})", algorithm)) + "." +
                      security::base64url_encode(
                          fmt::format(R"({{"mcptt_id":"{}","exp":4000000000,"scope":"{}"}})", alice, scope));
    return text + "." +
           (algorithm == "none" ? "" : security::base64url_encode(security::hmac_sha256(token_secret, text)));
  }

  static void expect_refusal(const http::Response& response, unsigned status) {
    EXPECT_EQ(response.status, status);
    EXPECT_EQ(read_error(response.body).value().code, std::to_string(status));
    EXPECT_EQ(response.body.find("KmsMessage"), std::string::npos);
  }
};

TEST_F(ServingKeys, EachFormOfKeyprovGivesTheCallersKeys) {
  for (const auto& response : {post("/keyprov"), post("/keyprov/sip:alice@EXAMPLE.org"), keys_at(now)}) {
    EXPECT_EQ(http::find_header(response.headers, "Cache-Control"), "no-store");
    const auto given = read_key_prov(response.body).value();
    ASSERT_EQ(given.size(), 1U);
    EXPECT_EQ(given[0].user_uri, alice);
    EXPECT_EQ(given[0].set.period, period);
    EXPECT_TRUE(keys::KeyRing::make(std::string(alice), home, {given[0].set}));
  }
}

TEST_F(ServingKeys, BadTokensGet401) {
  const auto id = *McpttId::parse(alice);
  const auto scope = security::Scope::key_management;
  for (const auto& token :
       {security::issue_hs256("a forger's secret", id, now + 1h, {scope}),
        security::issue_hs256(token_secret, id, now, {scope}), token_with("none", name_of(scope))}) {
    for (const auto* path : {"/init", "/keyprov", "/certcache"}) {
      const auto response = post(path, token);
      expect_refusal(response, 401);
      EXPECT_EQ(http::find_header(response.headers, "WWW-Authenticate"), R"(Bearer error="invalid_token")");
    }
  }
  const auto anonymous = service.answer({"POST", fmt::format("{}/keyprov", root_path)}, now);
  expect_refusal(anonymous, 401);
  EXPECT_EQ(http::find_header(anonymous.headers, "WWW-Authenticate"), "Bearer");
}

TEST_F(ServingKeys, TheScopeIsThatOfKeyManagementInEitherSpelling) {
  expect_refusal(post("/keyprov", token_of(alice, security::Scope::ptt_service)), 403);
  EXPECT_EQ(post("/init", token_with("HS256", "openid 3gpp:mc:ptt_key_management_service")).status, 200U);
  EXPECT_EQ(post("/init", token_with("HS256", "3gpp:mcptt:key_management_server")).status, 200U);
}

TEST_F(ServingKeys, ATokenForKeysAloneDoesNotOpenTheService) {
  const auto verifier = security::TokenVerifier::create({std::string(token_secret)}).value();
  EXPECT_FALSE(verifier.verify(token_of(alice), now));
  EXPECT_TRUE(verifier.verify(token_of(alice), now, security::Scope::key_management));
  const auto both = security::issue_hs256(token_secret, *McpttId::parse(alice), now + 1h,
                                          {security::Scope::ptt_service, security::Scope::key_management});
  EXPECT_TRUE(verifier.verify(both, now));
  EXPECT_EQ(post("/init", both).status, 200U);
}

TEST_F(ServingKeys, NobodyGetsAnothersKeys) {
  expect_refusal(post("/keyprov/sip%3Abob%40example.org"), 403);
  expect_refusal(post("/keyprov", token_of("sip:dave@partner.example")), 403);
}

TEST_F(ServingKeys, OnlyTimesNearThePresentAreServed) {
  EXPECT_EQ(keys_at(home.start_of(period + 1)).status, 200U);
  expect_refusal(keys_at(home.start_of(period + 2)), 403);
  expect_refusal(keys_at(home.start_of(period) - 1s), 403);
  now = home.start_of(period) + 100s;
  EXPECT_EQ(read_key_prov(keys_at(now - 101s).body).value().at(0).set.period, period - 1);
}

TEST_F(ServingKeys, BadRequestsAreToldApart) {
  for (const auto* path : {"", "/", "init", "/lookup", "/init/1", "/keyprov/a/b/c", "/<\xff\1>"})
    expect_refusal(post(path), 404);
  for (const auto* path : {"/keyprov/%zz", "/keyprov/sip:alice@example.org/12",
                           "/keyprov/sip:alice@example.org/-123456789abcdef"})
    expect_refusal(post(path), 400);
  const auto got = service.answer({"GET", fmt::format("{}/init", root_path)}, now);
  expect_refusal(got, 405);
  EXPECT_EQ(http::find_header(got.headers, "Allow"), "POST");
}

}  // namespace
}  // namespace mcptt::kms
