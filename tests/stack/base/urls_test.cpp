#include <gtest/gtest.h>

#include "stack/base/url.hpp"

namespace mcptt {
namespace {

TEST(Urls, AreTakenApart) {
  const Url url = Url::parse("HTTPS://IdMS.example.org/keys?a=b:c#part", "ca.pem").value();
  EXPECT_TRUE(url.secure);
  EXPECT_EQ(url.port, 443);
  EXPECT_EQ(url.authority(), "idms.example.org");
  EXPECT_EQ(url.target, "/keys?a=b:c");
  EXPECT_EQ(url.ca_file, "ca.pem");
  EXPECT_EQ(Url::parse("http://[::1]:8080?a")->authority(), "[::1]:8080");
  EXPECT_EQ(Url::parse("http://[::1]?a")->target, "/?a");
}

TEST(Urls, KnowLoopback) {
  for (const auto* text : {"http://127.0.0.2", "http://[::1]", "http://localhost:1"})
    EXPECT_TRUE(Url::parse(text)->is_loopback()) << text;
  for (const auto* text : {"http://192.0.2.1", "http://127.0.0.1.example.org"})
    EXPECT_FALSE(Url::parse(text)->is_loopback()) << text;
}

TEST(Urls, BadOnesAreRefused) {
  for (const auto* text :
       {"", "a.example", "ftp://a", "http:a", "http://", "http://a:", "http://a:0", "http://a:65536",
        "http://::1", "http://[a]", "http://me:secret@a", "http://a/b c", "http://.a"})
    EXPECT_FALSE(Url::parse(text)) << text;
  EXPECT_FALSE(Url::parse("http://a", "ca.pem"));
}

}  // namespace
}  // namespace mcptt
