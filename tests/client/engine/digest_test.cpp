#include "client/engine/digest.hpp"

#include <gmock/gmock.h>

namespace mcptt::client {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

std::string answer_to(const std::string& challenge, const DigestInput& input) {
  return digest_answer(DigestChallenge::parse(challenge).value(), input);
}

TEST(Digest, KnownAnswersOfRfc7616) {
  const std::string challenge =
      R"(Digest realm="http-auth@example.org", qop="auth, auth-int", )"
      R"(nonce="7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v", opaque="FQhe", algorithm=)";
  const DigestInput input{"Mufasa", "Circle of Life", "GET", "/dir/index.html",
                          "f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ"};
  EXPECT_THAT(answer_to(challenge + "MD5", input),
              HasSubstr(R"(response="8ca523f5e9506fed4657c9700eebdbec")"));
  EXPECT_EQ(answer_to(challenge + "SHA-256", input),
            R"(Digest username="Mufasa", realm="http-auth@example.org", )"
            R"(nonce="7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v", uri="/dir/index.html", )"
            R"(response="753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1", )"
            R"(algorithm=SHA-256, qop=auth, nc=00000001, )"
            R"(cnonce="f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ", opaque="FQhe")");
}

TEST(Digest, KnownAnswerOfRfc2617) {
  EXPECT_THAT(
      answer_to(
          R"(Digest realm="testrealm@host.com",qop="auth,auth-int",nonce="dcd98b7102dd2f0e8b11d0f600bfb0c093")",
          {"Mufasa", "Circle Of Life", "GET", "/dir/index.html", "0a4f113b"}),
      HasSubstr(R"(response="6629fae49393a05397450978507c4ef1")"));
}

// These answers were computed with Python's hashlib.
TEST(Digest, WithoutQopWithASessionKeyAndWithSha512) {
  const DigestInput input{"u", "p", "REGISTER", "sip:r", "c", 17};
  const auto plain = answer_to(R"(Digest realm="r", nonce="n")", input);
  EXPECT_THAT(plain, HasSubstr("5790559ba44538767b07fb5adb649909"));
  EXPECT_THAT(plain, Not(HasSubstr("cnonce")));
  EXPECT_THAT(answer_to(R"(Digest realm="r", nonce="n", qop="auth", algorithm=MD5-sess)", input),
              HasSubstr("b876a9bde579bef8fa8833598742ab93"));
  EXPECT_THAT(answer_to(R"(Digest realm="r", nonce="n", qop="auth", algorithm=SHA-512-256)", input),
              HasSubstr("9066af4ba4fe41b012ab47eace43c8072c247e399fa8164244345690528c6854"));
}

TEST(Digest, QuotedStringsKeepTheirCommasAndEscapes) {
  const std::string text = R"(DIGEST Realm = "a, \"b\"" ,nonce=n , stale=TRUE)";
  EXPECT_EQ(DigestChallenge::parse(text).value().realm, R"(a, "b")");
  EXPECT_TRUE(DigestChallenge::parse(text).value().stale);
  EXPECT_THAT(answer_to(text, {"u", "p", "REGISTER", "sip:r"}), HasSubstr(R"(realm="a, \"b\"", nonce="n")"));
}

TEST(Digest, WhatCannotBeAnsweredIsNoChallenge) {
  for (const auto* text :
       {"", "Digest", R"(Basic realm="r", nonce="n")", R"(Digest realm="r")", R"(Digest realm="r", nonce="n)",
        R"(Digest realm="r", nonce="n", nonce="m")", R"(Digest realm="r", nonce="n", algorithm=AKAv1-MD5)",
        R"(Digest realm="r", nonce="n", qop="auth-int")",
        R"(Digest realm="r", nonce="n", algorithm=MD5-sess)", "Digest realm=\"r\", nonce=\"n\rVia: x\""}) {
    EXPECT_FALSE(DigestChallenge::parse(text)) << text;
  }
}

}  // namespace
}  // namespace mcptt::client
