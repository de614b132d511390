#include "stack/base/log.hpp"
#include "stack/base/text.hpp"

#include <gtest/gtest.h>

namespace mcptt {
namespace {

TEST(LogLines, QuoteOnlyWhatNeedsIt) {
  EXPECT_EQ(LogLine("call").add("user", "sip:a@b").add("ms", -3).add("cause", "").text(),
            R"(event=call user=sip:a@b ms=-3 cause="")");
}

TEST(LogLines, LetNoValueEndTheLineOrPassForAField) {
  EXPECT_EQ(LogLine("x").add("a", "b=c").add("d", "\" e=\\\n\x1b\xff").text(),
            R"(event=x a="b=c" d="\" e=\\\x0a\x1b\xff")");
}

TEST(PercentCoding, EscapesAllButUnreservedAndKeptCharacters) {
  EXPECT_EQ(percent_encode("aZ9-._~ /@%\xe9", "@"), "aZ9-._~%20%2F@%25%E9");
  EXPECT_EQ(percent_decode("a+%2f%2F"), "a+//");
}

TEST(PercentCoding, GivesBackEveryOctet) {
  std::string octets;
  for (int octet = 0; octet < 256; ++octet) octets += static_cast<char>(octet);
  EXPECT_EQ(percent_decode(percent_encode(octets)), octets);
}

TEST(PercentCoding, RefusesABrokenEscape) {
  for (const auto* text : {"%", "a%4", "%4g", "%g4", "%-1", "%+1", "% 1"})
    EXPECT_FALSE(percent_decode(text)) << text;
}

}  // namespace
}  // namespace mcptt
