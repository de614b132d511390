#include <gtest/gtest.h>

#include <random>

#include "stack/security/constant_time.hpp"
#include "stack/security/token_issuer.hpp"
#include "stack/security/token_verifier.hpp"
#include "tests/stack/security/identity_server.hpp"

namespace mcptt::security {
namespace {

using test::hmac_token;
using test::KeyPair;

constexpr WallTime now{1'000'000s};
const std::string secret = "lab secret";
const std::string hs256 = R"({"alg":"HS256","typ":"JWT"})";
const std::string rs256 = R"({"alg":"RS256"})";
const std::string es256 = R"({"alg":"ES256"})";
const std::string alice = "sip:alice@example.org";
const std::string wrong_signature = "the token's signature is wrong";

// A claim in `more` replaces one of the same name (RFC 7519 4).
std::string claims(const std::string& more = "") {
  return R"({"mcptt_id":"sip:alice@example.org","exp":1000060,"scope":"3gpp:mc:ptt_service")" +
         (more.empty() ? "" : "," + more) + "}";
}

std::string key_set(const std::string& keys) { return R"({"keys":[)" + keys + "]}"; }

// Whom the token is for, or why the token or the trust is refused.
std::string verdict(const TokenTrust& trust, const std::string& token, WallTime at = now) {
  const auto verifier = TokenVerifier::create(trust);
  if (!verifier) return verifier.error().describe();
  const auto verified = verifier->verify(token, at);
  return verified ? verified->mcptt_id.str() : verified.error().message;
}

std::string verdict_on(const std::string& payload, TokenTrust trust = {}) {
  trust.hs256_secret = secret;
  return verdict(trust, hmac_token(secret, hs256, payload));
}

TEST(TokenSignature, EachAlgorithmAcceptsOnlyItsOwnKey) {
  const auto rsa = KeyPair::rsa(2048);
  const auto ec = KeyPair::p256();
  const TokenTrust trust{secret, key_set(rsa.jwk() + "," + ec.jwk())};
  EXPECT_EQ(verdict(trust, hmac_token(secret, hs256, claims())), alice);
  EXPECT_EQ(verdict(trust, rsa.token(rs256, claims())), alice);
  EXPECT_EQ(verdict(trust, ec.token(es256, claims())), alice);

  EXPECT_EQ(verdict(trust, hmac_token("another", hs256, claims())), wrong_signature);
  EXPECT_EQ(verdict(trust, KeyPair::rsa(2048).token(rs256, claims())), wrong_signature);
  EXPECT_EQ(verdict(trust, KeyPair::p256().token(es256, claims())), wrong_signature);
  EXPECT_EQ(verdict(trust, rsa.token(es256, claims())), wrong_signature);
  EXPECT_EQ(verdict(trust, hmac_token(secret, rs256, claims())), wrong_signature);
}

TEST(TokenSignature, APublicKeyIsNeverASecret) {
  const auto jwk = KeyPair::rsa(2048).jwk(R"(,"kid":"1")");
  const auto token = hmac_token(jwk, R"({"alg":"HS256","kid":"1"})", claims());
  EXPECT_EQ(verdict({.jwks = key_set(jwk)}, token), "no key is configured for the token's algorithm");
  EXPECT_EQ(verdict({secret, key_set(jwk)}, token), wrong_signature);
}

TEST(TokenSignature, AnUnsignedTokenIsRefused) {
  for (const char* header : {R"({"alg":"none"})", R"({"alg":"hs256"})", R"({"alg":5})", "{}"}) {
    EXPECT_EQ(verdict({secret}, test::unsigned_token(header, claims()) + "."),
              "the token's algorithm is not HS256, RS256 or ES256");
  }
  EXPECT_EQ(verdict({secret}, test::unsigned_token(hs256, claims()) + "."), wrong_signature);
  const auto zeros = test::unsigned_token(es256, claims()) + "." + test::base64url(test::Octets(64));
  EXPECT_EQ(verdict({.jwks = key_set(KeyPair::p256().jwk())}, zeros), wrong_signature);
}

TEST(TokenSignature, AKnownKeyIdPicksTheKeyAndOtherwiseAllAreTried) {
  const auto key = KeyPair::p256();
  const TokenTrust trust{
      .jwks = key_set(KeyPair::p256().jwk(R"(,"kid":"old")") + "," + key.jwk(R"(,"kid":"new")"))};
  EXPECT_EQ(verdict(trust, key.token(R"({"alg":"ES256","kid":"new"})", claims())), alice);
  EXPECT_EQ(verdict(trust, key.token(R"({"alg":"ES256","kid":"old"})", claims())), wrong_signature);
  EXPECT_EQ(verdict(trust, key.token(R"({"alg":"ES256","kid":"other"})", claims())), alice);
  EXPECT_EQ(verdict(trust, key.token(es256, claims())), alice);
}

TEST(TokenForm, AnyTypeIsAcceptedButNoExtension) {
  EXPECT_EQ(verdict({secret}, hmac_token(secret, R"({"alg":"HS256","typ":"at+jwt"})", claims())), alice);
  EXPECT_EQ(verdict({secret}, hmac_token(secret, R"({"alg":"HS256","crit":["b64"]})", claims())),
            "the token needs an extension (crit)");
}

TEST(TokenForm, MalformedTokensAreRefusedWithTheReason) {
  const auto good = hmac_token(secret, hs256, claims());
  EXPECT_EQ(verdict({secret}, ""), "the token is not a signed JWT");
  EXPECT_EQ(verdict({secret}, good + ".a.b"), "the token is not a signed JWT");
  EXPECT_EQ(verdict({secret}, good + "="), "the token is not in base64url");
  EXPECT_EQ(verdict({secret}, ".."), "the token's header is not a JSON object");
  EXPECT_EQ(verdict({secret}, hmac_token(secret, std::string(9000, '['), claims())),
            "the token's header is not a JSON object");
  EXPECT_EQ(verdict_on("[]"), "the token's claims are not a JSON object");
  EXPECT_EQ(verdict_on(claims(R"("pad":")" + std::string(TokenVerifier::longest_token, 'a') + '"')),
            "the token is too long");
}

TEST(TokenForm, NoAlteredTokenIsAccepted) {
  const auto ec = KeyPair::p256();
  const auto verifier = TokenVerifier::create({secret, key_set(ec.jwk())}).value();
  std::mt19937 random(1);
  for (const auto& good : {hmac_token(secret, hs256, claims()), ec.token(es256, claims())}) {
    ASSERT_TRUE(verifier.verify(good, now));
    for (int round = 0; round < 3000; ++round) {
      auto token = good;
      const auto at = random() % (token.size() + 1);
      const auto removed = random() % 3;
      const auto added = random() % 3;
      token.replace(at, removed, added, static_cast<char>(random()));
      EXPECT_TRUE(token == good || !verifier.verify(token, now)) << token;
    }
  }
}

TEST(TokenClaims, ATokenLastsUntilItsExpiry) {
  const auto token = hmac_token(secret, hs256, claims());
  EXPECT_EQ(TokenVerifier::create({secret})->verify(token, now).value().expiry, now + 60s);
  EXPECT_EQ(verdict({secret}, token, now + 60s - 1ms), alice);
  EXPECT_EQ(verdict({secret}, token, now + 60s), "the token has expired");
  for (const char* later : {"1000001.5", "18446744073709551615", "1e300"})
    EXPECT_EQ(verdict_on(claims(std::string(R"("exp":)") + later)), alice);
  EXPECT_EQ(verdict_on(claims(R"("exp":-1e300)")), "the token has expired");
  EXPECT_EQ(verdict_on(claims(R"("exp":"1000060")")), "the token has no numeric exp");
  EXPECT_EQ(verdict_on(R"({"mcptt_id":"sip:a@b","scope":"3gpp:mc:ptt_service"})"),
            "the token has no numeric exp");
}

TEST(TokenClaims, TheIssuersClockMayBeHalfAMinuteAhead) {
  EXPECT_EQ(verdict_on(claims(R"("nbf":1000030)")), alice);
  EXPECT_EQ(verdict_on(claims(R"("nbf":1000031)")), "the token is not valid yet");
  EXPECT_EQ(verdict_on(claims(R"("nbf":null)")), "the token's nbf is not a number");
}

TEST(TokenClaims, TheScopeMustNameTheService) {
  for (const char* scope : {R"("openid 3gpp:mc:ptt_service x")", R"("3gpp:mcptt:ptt_server")",
                            R"([1,"openid","3gpp:mc:ptt_service"])"})
    EXPECT_EQ(verdict_on(claims(std::string(R"("scope":)") + scope)), alice);
  for (const char* scope : {R"("3gpp:mc:ptt_service2")", R"("openid")", R"(["openid"])", "null"})
    EXPECT_EQ(verdict_on(claims(std::string(R"("scope":)") + scope)),
              "the token's scope lacks 3gpp:mc:ptt_service");
}

TEST(TokenClaims, TheUserIsAUri) {
  EXPECT_EQ(verdict_on(claims(R"("mcptt_id":"tel:+1-555-0100")")), "tel:+15550100");
  for (const char* user : {R"("alice")", R"("sip:alice@example.org\u0000.x")", "7"}) {
    EXPECT_EQ(verdict_on(claims(std::string(R"("mcptt_id":)") + user)),
              "the token has no mcptt_id that is a sip: or tel: URI");
  }
}

TEST(TokenClaims, IssuerAndAudienceAreCheckedWhenConfigured) {
  EXPECT_EQ(verdict_on(claims(R"("iss":"other","aud":"other")")), alice);
  EXPECT_EQ(verdict_on(claims(R"("iss":"idms")"), {.issuer = "idms"}), alice);
  for (const char* more : {"", R"("iss":"other")"})
    EXPECT_EQ(verdict_on(claims(more), {.issuer = "idms"}), "the token is from another issuer");
  for (const char* more : {R"("aud":"ptt")", R"("aud":["data","ptt"])"})
    EXPECT_EQ(verdict_on(claims(more), {.audience = "ptt"}), alice);
  for (const char* more : {"", R"("aud":"data ptt")", R"("aud":["data"])"})
    EXPECT_EQ(verdict_on(claims(more), {.audience = "ptt"}), "the token is for another audience");
}

TEST(KeySet, KeysForOtherPurposesAreSkipped) {
  const auto ec = KeyPair::p256();
  const auto token = ec.token(es256, claims());
  for (const auto& other :
       {ec.jwk(R"(,"use":"enc")"), ec.jwk(R"(,"key_ops":["deriveKey"])"), ec.jwk(R"(,"alg":"ECDH-ES")"),
        ec.jwk(R"(,"crv":"P-384")"), KeyPair::rsa(2047).jwk(), std::string(R"({"kty":"oct","k":"AA"})")}) {
    EXPECT_TRUE(verdict({.jwks = key_set(other)}, token).starts_with("no usable key")) << other;
    EXPECT_EQ(verdict({.jwks = key_set(other + "," + ec.jwk(R"(,"use":"sig","alg":"ES256")"))}, token),
              alice);
  }
}

TEST(KeySet, AFaultIsNamed) {
  const auto ec = KeyPair::p256();
  const auto fault = [](const std::string& text) { return verdict({.jwks = text}, ""); };
  EXPECT_EQ(fault("\xef\xbb\xbf{\n\"keys\": [\n}"), "line 3: not JSON: syntax error");
  EXPECT_EQ(fault(ec.jwk()), "not a JWK Set: it has no \"keys\" array");
  EXPECT_EQ(fault(key_set("1")), "key 1 is not an object");
  EXPECT_EQ(fault(key_set(ec.jwk() + "," + ec.jwk(R"(,"y":"AQ")"))),
            "key 2: x and y are not a point of P-256 in base64url");
  const auto rsa = KeyPair::rsa(2048);
  for (const char* broken : {R"(,"e":"AQ")", R"(,"e":null)", R"(,"n":"?")"})
    EXPECT_EQ(fault(key_set(rsa.jwk(broken))), "key 1: n and e are not an RSA public key in base64url");
}

TEST(KeySet, TrustNeedsAKey) {
  EXPECT_EQ(verdict({}, ""), "tokens cannot be checked without a secret or a key set");
  EXPECT_EQ(verdict({""}, ""), "the HS256 secret is empty");
}

TEST(LabToken, IsWhatAnIdentityServerWouldIssue) {
  EXPECT_EQ(issue_hs256(secret, *McpttId::parse(alice), now + 60s), hmac_token(secret, hs256, claims()));
}

TEST(SecretComparison, OnlyTheSameBytesAreEqual) {
  EXPECT_TRUE(equals_in_constant_time("token", "token"));
  EXPECT_TRUE(equals_in_constant_time({}, ""));
  for (const char* other : {"tokeN", "toke", "token ", ""})
    EXPECT_FALSE(equals_in_constant_time("token", other));
}

}  // namespace
}  // namespace mcptt::security
