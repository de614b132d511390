#include <gtest/gtest.h>

#include "stack/base/encoding.hpp"

namespace mcptt {
namespace {

std::string decoded_or_fault(std::string_view bytes, std::string_view encoding = "UTF-8") {
  const auto text = decode_text(bytes, encoding);
  return text ? *text : text.error().describe();
}

TEST(Encodings, MarkedTextIsReadWhateverEncodingIsNamed) {
  using std::string_view_literals::operator""sv;
  for (const auto bytes : {"\xef\xbb\xbfzé"sv, "\xff\xfez\0\xe9\0"sv, "\xfe\xff\0z\0\xe9"sv, "z\0\xe9\0"sv,
                           "\0z\0\xe9"sv, "\xff\xfe\0\0z\0\0\0\xe9\0\0\0"sv, "\0\0\0z\0\0\0\xe9"sv})
    EXPECT_EQ(decoded_or_fault(bytes, "windows-1251"), "zé");
}

TEST(Encodings, CodePageIsNeverGuessed) {
  EXPECT_EQ(decoded_or_fault("a\r\nb\r\n\xe9t\xe9"), "line 3: the octet 0xE9 is not UTF-8 text");
  EXPECT_EQ(decoded_or_fault("a\rb\r\xe9t\xe9"), "line 3: the octet 0xE9 is not UTF-8 text");
  EXPECT_EQ(decoded_or_fault("\xe9", "windows-1252"), "é");
  EXPECT_EQ(decoded_or_fault("\xe9", "windows-1251"), "й");
  for (const auto* name : {"klingon", "", "UTF-8//IGNORE"}) EXPECT_FALSE(decode_text("a", name)) << name;
}

TEST(Encodings, LongTextAndALastLetterAreWhole) {
  EXPECT_EQ(decoded_or_fault(std::string(10'000, '\x80'), "windows-1252").size(), 30'000U);
  EXPECT_EQ(decoded_or_fault("Ha", "windows-1258"), "Ha");
}

}  // namespace
}  // namespace mcptt
