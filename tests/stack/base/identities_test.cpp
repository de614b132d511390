#include "stack/base/identity.hpp"

#include <gtest/gtest.h>

#include "tests/simulation/seeded_random.hpp"

namespace mcptt {
namespace {

TEST(Identities, HaveOneSpelling) {
  for (const auto& [written, canonical] : std::vector<std::pair<std::string, std::string>>{
           {" SIP:Alice@Example.ORG ", "sip:Alice@example.org"},
           {"sip:%61lice@example.org;user=phone?subject=x", "sip:alice@example.org"},
           {"sips:a%2fb%40c@[2001:DB8::1]:5061", "sips:a/b%40c@[2001:db8::1]:5061"},
           {"sip:a%0d%0a@b", "sip:a%0D%0A@b"},
           {"sip:example.org;lr", "sip:example.org"},
           {"TEL:+1-(555)-010.0;foo=bar", "tel:+15550100"},
           {"tel:7A;Phone-Context=Example.org;ext=2", "tel:7a;ext=2;phone-context=example.org"}}) {
    EXPECT_EQ(canonical_uri(written), canonical);
  }
  EXPECT_EQ(McpttId::parse("sip:bob@EXAMPLE.org"), McpttId::parse("sip:%62ob@example.org"));
  EXPECT_NE(McpttId::parse("sip:bob@example.org"), McpttId::parse("sip:Bob@example.org"));
}

TEST(Identities, AreOnlySipAndTelUris) {
  for (const auto* text : {"", "bob", "sip:", "sip:@b", "sip:a@", "sip:a b@c", "<sip:a@b>", "sip:a%4@b",
                           "sip:a@b/c", "tel:", "tel:+", "tel:+1x", "mailto:a@b"}) {
    EXPECT_EQ(canonical_uri(text), std::nullopt) << text;
  }
  EXPECT_TRUE(canonical_uri("sip:" + std::string(251, 'a')));
  EXPECT_FALSE(canonical_uri("sip:" + std::string(252, 'a')));
}

TEST(Identities, CanonicalFormIsItsOwnCanonicalForm) {
  const std::vector<std::string> pieces{"a",
                                        "B",
                                        "1",
                                        "@",
                                        ":",
                                        ";",
                                        "?",
                                        "+",
                                        "-",
                                        ".",
                                        "=",
                                        "%",
                                        "%41",
                                        "%40",
                                        "%25",
                                        "%3b",
                                        "\xc3\xa9",
                                        ";ext=",
                                        ";phone-context="};
  test::SeededRandom random(1);
  int valid = 0;
  for (int round = 0; round < 20000; ++round) {
    std::string text = round % 2 == 0 ? "sip:" : "tel:";
    for (auto count = random.next() % 7; count > 0; --count) text += pieces[random.next() % pieces.size()];
    const auto canonical = canonical_uri(text);
    if (!canonical) continue;
    ++valid;
    ASSERT_EQ(canonical_uri(*canonical), canonical) << text;
  }
  EXPECT_GT(valid, 1000);
}

TEST(Identities, ClientIdsArePlainAsciiInLowerCase) {
  EXPECT_EQ(canonical_client_id(" urn:uuid:AB-01\n"), "urn:uuid:ab-01");
  for (const auto* text : {"", "a b", "\xc3\xa9", "<a>"}) EXPECT_FALSE(canonical_client_id(text)) << text;
}

}  // namespace
}  // namespace mcptt
