#include <fmt/core.h>
#include <sys/stat.h>

#include <csignal>

#include "stack/http/listener.hpp"
#include "stack/net/loop_thread.hpp"
#include "stack/net/stderr_log.hpp"
#include "tests/programs/keyed_site.hpp"
#include "tests/stack/security/identity_server.hpp"

namespace mcptt::test {
namespace {

class RealKms : public KeyedSite {
 protected:
  static constexpr const char* alice = "sip:alice@mcptt.example.org";

  // The response's head and body.
  std::string post(const std::string& operation, const std::string& token) const {
    Arguments command{"curl", "-sSi",     "--noproxy",
                      "*",    "--cacert", authority.ca_file(),
                      "-X",   "POST",     kms_url() + "/keymanagement/identity/v1/" + operation};
    if (!token.empty()) command = joined(command, {"-H", "Authorization: Bearer " + token});
    const auto curl = run(command);
    EXPECT_TRUE(curl->exits_with(0));
    return curl->output();
  }

  static void expect_refusal(const std::string& response, const std::string& status) {
    EXPECT_TRUE(holds(response, "HTTP/1.1 " + status));
    EXPECT_FALSE(holds(response, "UserDecryptKey"));
  }

  static std::string token_signed_with(const KeyPair& key) {
    return key.token(R"({"alg":"ES256"})",
                     R"({"mcptt_id":"sip:alice@mcptt.example.org","exp":4000000000,"iss":"idms",)"
                     R"("scope":"3gpp:mc:ptt_key_management_service"})");
  }
};

TEST_F(RealKms, GivesUsersTheirOwnKeysOnly) {
  start_kms();
  const std::string token = token_for(alice, "keys");
  EXPECT_TRUE(holds(post("init", token), "PubEncKey"));
  EXPECT_TRUE(holds(post("keyprov/sip%3Aalice%40mcptt.example.org", token), "UserDecryptKey"));
  EXPECT_TRUE(holds(post("keyprov", token_for(alice, "both")), "UserDecryptKey"));

  folder.write("other.secret", secret);
  expect_refusal(post("keyprov/sip%3Abob%40mcptt.example.org", token), "403");
  expect_refusal(post("keyprov", token_for(alice, "service")), "403");
  expect_refusal(post("keyprov", token_for(alice, "keys", "other.secret")), "401");
  expect_refusal(post("keyprov?access_token=" + token, ""), "401");

  kms->signal(SIGTERM);
  EXPECT_TRUE(kms->exits_with(0));
  EXPECT_EQ(occurrences(kms->output(), "event=request"), 7);
  EXPECT_TRUE(holds(kms->output(), "status=403 user=sip:alice@mcptt.example.org"));
  EXPECT_FALSE(holds(kms->output(), token.substr(token.rfind('.'))));
}

TEST_F(RealKms, KeepsItsMasterSecretsPrivateAndNeverOverwritesThem) {
  struct stat about {};
  ASSERT_EQ(stat(folder.path("master").c_str(), &about), 0);
  EXPECT_EQ(about.st_mode & 0777U, 0600U);

  const std::string before = contents_of(folder.path("master"));
  const auto again = run({"mcptt-kms", "--master-file", "master", "--create"});
  EXPECT_TRUE(again->exits_with(1));
  EXPECT_TRUE(holds(again->output(), "never overwritten"));
  EXPECT_EQ(contents_of(folder.path("master")), before);

  const auto without = run({"mcptt-kms", "--master-file", "absent", "--hs256-secret-file", "kms.secret",
                            "--listen", kms_address()});
  EXPECT_TRUE(without->exits_with(1));
  EXPECT_TRUE(holds(without->output(), "--create"));
  EXPECT_NE(stat(folder.path("absent").c_str(), &about), 0);
}

// No case has master secrets, so none could come to listen.
TEST_F(RealKms, SaysWhatIsWrongWithItsOptions) {
  const std::vector<std::pair<Arguments, const char*>> cases{
      {{"--listen", "192.0.2.1:8443"}, "only by HTTPS"},
      {{"--key-file", certificate.key}, "give both"},
      {{}, "to check access tokens"},
      {{"--jwks-url", "http://idms.invalid/"}, "https://"},
      {{"--jwks-file", "kms.secret"}, "--jwks-file: "},
      {{"--hs256-secret-file", "kms.secret", "--key-period", "0"}, "--key-period: "}};
  for (const auto& [options, words] : cases) {
    const auto refused = run(joined({"mcptt-kms", "--master-file", "absent"}, options));
    EXPECT_TRUE(refused->exits_with(1));
    EXPECT_TRUE(holds(refused->output(), words));
  }
}

TEST_F(RealKms, ReadsItsCertificateAgain) {
  start_kms();
  const Authority next;
  const auto renewed = next.issue("kms", "IP:127.0.0.1");
  ASSERT_TRUE(run({"cp", renewed.certificate, certificate.certificate})->exits_with(0));
  ASSERT_TRUE(run({"cp", renewed.key, certificate.key})->exits_with(0));
  kms->signal(SIGHUP);
  ASSERT_TRUE(kms->prints("event=certificate_reloaded"));
  EXPECT_TRUE(run({"curl", "-sS", "--noproxy", "*", "--cacert", next.ca_file(), kms_url()})->exits_with(0));
}

TEST_F(RealKms, TakesTokenKeysFromAFile) {
  const KeyPair key = KeyPair::p256();
  folder.write("jwks", R"({"keys":[)" + key.jwk() + "]}");
  start_kms({"--jwks-file", "jwks", "--issuer", "idms"});
  EXPECT_TRUE(holds(post("keyprov", token_signed_with(key)), "UserDecryptKey"));
  start_kms({"--jwks-file", "jwks", "--issuer", "another"});
  expect_refusal(post("keyprov", token_signed_with(key)), "401");
}

TEST_F(RealKms, WaitsForTokenKeysFromAUrl) {
  const KeyPair key = KeyPair::p256();
  start_kms({"--jwks-url", fmt::format("http://127.0.0.1:{}/keys", ports[2])});
  expect_refusal(post("keyprov", token_signed_with(key)), "503");

  net::StderrLog log;
  net::EventLoop loop(log);
  const auto publish = [&](const http::Request&, const http::Responder& respond) {
    respond({.body = R"({"keys":[)" + key.jwk() + "]}"});
  };
  const auto listener = http::Listener::open(loop, loopback_port(ports[2]), publish);
  const net::LoopThread thread(loop, "idms");
  ASSERT_TRUE(kms->prints("event=token_keys_fetched"));
  EXPECT_TRUE(holds(post("keyprov", token_signed_with(key)), "UserDecryptKey"));
  expect_refusal(post("keyprov", token_signed_with(KeyPair::p256())), "401");
}

}  // namespace
}  // namespace mcptt::test
