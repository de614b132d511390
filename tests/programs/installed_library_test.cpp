#include <filesystem>

#include "tests/programs/site.hpp"

namespace mcptt::test {
namespace {

using InstalledLibrary = Site;

TEST_F(InstalledLibrary, TheExampleBuildsAgainstAMovedPrefixAloneAndCompletesACall) {
  const std::string build = MCPTT_PROGRAMS "/..";
  ASSERT_TRUE(run({"cmake", "--install", build, "--component", "library", "--prefix", folder.path("first")})
                  ->exits_with(0));
  std::filesystem::rename(folder.path("first"), folder.path("moved"));
  const auto checkout = std::filesystem::canonical(source_path(".")).string();
  EXPECT_TRUE(run({"grep", "-rF", "--include=*.cmake", checkout + "/", "moved"})->exits_with(1));
  ASSERT_TRUE(run({"cmake", "-GNinja", "-S", "moved/share/mcptt/examples/place_call", "-B", "example",
                   "-DCMAKE_PREFIX_PATH=" + folder.path("moved")})
                  ->exits_with(0));
  ASSERT_TRUE(run({"cmake", "--build", "example"})->exits_with(0, 90s));

  open();
  const std::string alice = "sip:alice@mcptt.example.org";
  folder.write("alice.token", ask({"token", alice, "--secret-file", "token.secret"}));
  const auto call = [&](const std::string& callee) {
    return run({"env", "example/place_call", sip_address(), "sip:mcptt-pf@mcptt.example.org", alice,
                "alice.token", "sip:" + callee + "@mcptt.example.org"});
  };
  const auto bob = authorised("bob", {"--record", "bob.wav"});
  const auto answered = call("bob");
  EXPECT_TRUE(answered->exits_with(0));
  EXPECT_EQ(answered->output(), "connected to sip:bob@mcptt.example.org\nspoke 50 frames\n");
  EXPECT_TRUE(plays(bob, "wait call_ended\n"));
  EXPECT_GT(contents_of(folder.path("bob.wav")).size(), 16'000U);  // half a second
  EXPECT_TRUE(server->prints("outcome=answered"));

  const auto refused = call("dave");
  EXPECT_TRUE(refused->exits_with(1));
  EXPECT_TRUE(holds(refused->output(), "the call failed: "));
}

}  // namespace
}  // namespace mcptt::test
