#include "stack/security/base64.hpp"

#include <gtest/gtest.h>

namespace mcptt::security {
namespace {

// RFC 4648 10
TEST(Base64, KnownAnswers) {
  std::size_t size = 0;
  for (const char* text : {"", "Zg==", "Zm8=", "Zm9v", "Zm9vYg==", "Zm9vYmE=", "Zm9vYmFy"}) {
    const std::string octets("foobar", size++);
    EXPECT_EQ(base64_encode(octets), text);
    EXPECT_EQ(base64_decode(text), octets);
  }
}

TEST(Base64, EveryOctetComesBack) {
  std::string octets;
  for (int value = 255; value >= 0; --value) {
    octets += static_cast<char>(value);
    EXPECT_EQ(base64_decode(base64_encode(octets)), octets);
  }
}

TEST(Base64, MayBeWrappedAndUnpadded) {
  for (const char* text : {" Zm9v\r\n\tYg==\n", "Zm9vYg", "Zm 9v Yg =\n="})
    EXPECT_EQ(base64_decode(text), "foob");
}

TEST(Base64, OtherTextIsRefused) {
  for (const char* text : {"Z", "Zm9vY", "Zh==", "Zg==Zg==", "=Zg=", "Zm-_", "Zm9v----", "Zm9\xff", "Zm9v!"})
    EXPECT_EQ(base64_decode(text), std::nullopt) << text;
  EXPECT_EQ(base64_decode(std::string_view("Zm9v\0\0\0\0", 8)), std::nullopt);
}

}  // namespace
}  // namespace mcptt::security
