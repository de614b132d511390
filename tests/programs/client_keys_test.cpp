#include "stack/base/text.hpp"
#include "tests/programs/keyed_site.hpp"

namespace mcptt::test {
namespace {

using RealKeys = KeyedSite;

TEST_F(RealKeys, EncryptionFollowsTheModeAndTheCallsOption) {
  open_with_keys();
  const auto bob = authorised("bob", keyed("bob", {"--register", "--no-xml-encryption"}));
  const auto carol = authorised("carol");
  const auto alice = client("alice", keyed("alice", {"--encryption", "when-asked", "--no-xml-signing"}));
  EXPECT_TRUE(plays(alice,
                    "call bob\nwait connected encrypted=false\nhangup\nwait call_ended\n"
                    "call bob encrypted\nwait connected encrypted=true\ntone 0.1\nhangup\nwait call_ended\n"
                    "call carol encrypted\nwait call_failed status=488\n"));
  EXPECT_TRUE(plays(bob, "wait speech_ended frames=5\nrefused\n"));
  EXPECT_TRUE(
      holds(bob->output(), R"("refused","keys":0,"speech_packets":0,"control_packets":0,"bodies":0)"));

  const auto strict = client("alice", keyed("alice", {"--encryption", "required"}));
  strict->type("call bob clear\n");
  EXPECT_TRUE(strict->prints("requires encryption"));
}

TEST_F(RealKeys, TheAccessTokenServesForTheKmsToo) {
  folder.write("kms.secret", secret);
  open_with_keys();
  const Arguments options{
      "--kms", kms_url(), "--kms-ca-file", authority.ca_file(), "--server-identity", "SIP:MCPTT.example.org"};
  folder.write("alice.token", token_for("sip:alice@mcptt.example.org", "both"));
  const auto bob = authorised("bob", options);
  EXPECT_TRUE(plays(client("alice", joined(options, {"--token-file", "alice.token"})),
                    "call bob\nwait connected encrypted=true\n"));
}

TEST_F(RealKeys, AClientThatNeedsACskStopsWhenTheKmsRefusesIt) {
  open_with_keys();
  const auto alice = client("alice", keyed("bob"));
  EXPECT_TRUE(alice->exits_with(1));
  EXPECT_TRUE(holds(alice->output(), "cannot log on without keys from the KMS"));
}

TEST_F(RealKeys, OptionsThatCouldProtectNothingAreRefused) {
  write_settings();
  for (const Arguments& options : {Arguments{"--encryption", "required"},
                                   {"--server-identity", server_identity},
                                   {"--kms", kms_url(), "--no-xml-signing"},
                                   {"--kms", kms_url(), "--kms-ca-file", "absent"},
                                   {"--kms", kms_url(), "--kms-token-file", "absent"}}) {
    EXPECT_TRUE(client("alice", options)->exits_with(2)) << options.back();
  }
}

TEST_F(RealKeys, TheTraceNamesKeysAndShowsNone) {
  open_with_keys();
  const auto bob = authorised("bob", keyed("bob"));
  ASSERT_TRUE(
      plays(client("alice", keyed("alice", {"--trace", "trace"})),
            "activate dispatcher-north\nwait aliases active=dispatcher-north\ncall bob\ntone 0.1\nhangup\n"));
  const std::string trace = contents_of(folder.path("trace"));
  for (const char* summary :
       {"\tPUBLISH (Event: poc-settings, CSK, encrypted XML)\t",
        "\tPUBLISH (Event: presence, encrypted XML)\t", "\tINVITE (Answer-Mode: Auto, PCK, encrypted XML)\t",
        "\tFloor Release\t", "\tspeech, 5 packets\t"}) {
    EXPECT_TRUE(holds(trace, summary));
  }
  // An escaped octet, and how a token, a MIKEY message and an encrypted URI begin or go on
  for (const char* leak : {"\\u00", "eyJhbG", "mikey ", ";iv="}) EXPECT_FALSE(holds(trace, leak));
}

TEST_F(RealKeys, TheManualListsEveryOptionOfTheClient) {
  const auto help = run({"mcptt-client", "--help"});
  ASSERT_TRUE(help->exits_with(0));
  const std::string manual = contents_of(source_path("docs/client.md"));
  for (const auto word : split(help->output(), " ,;\n")) {
    if (!word.starts_with("--") || word == "--help" || word == "--version") continue;
    EXPECT_NE(manual.find(word), std::string::npos) << word;
  }
}

}  // namespace
}  // namespace mcptt::test
