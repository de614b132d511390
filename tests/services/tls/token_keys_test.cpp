#include "stack/security/key_set.hpp"
#include "tests/stack/security/identity_server.hpp"
#include "tests/system/system.hpp"

namespace mcptt::test {
namespace {

class PublishedKeys : public System {
 protected:
  PublishedKeys() {
    server.settings.auth.jwks_source.emplace();
    server.provision({"alice"});
    peer = &add_peer();
    server.node().on_unknown_token_key([this] { ++fetches_asked_for; });
  }

  void publish_keys(const std::string& keys) {
    server.node().replace_token_keys(must(security::read_key_set(R"({"keys":[)" + keys + "]}")));
  }

  static std::string claims(const std::string& expiry = "4000000000") {
    return R"({"mcptt_id":"sip:alice@mcptt.example.org","scope":"3gpp:mc:ptt_service","exp":)" + expiry + "}";
  }
  static std::string header(const std::string& algorithm, const std::string& id) {
    return fmt::format(R"({{"alg":"{}","kid":"{}"}})", algorithm, id);
  }

  const Sip& present(const std::string& token, std::string_view method = "PUBLISH") {
    const auto body = info_part("<mcptt-access-token>" + token + "</mcptt-access-token>");
    return peer->ask(peer->write(method, psi, "Event: poc-settings\r\nExpires: 600\r\n", body));
  }

  KeyPair old_key = KeyPair::p256();
  KeyPair new_key = KeyPair::p256();
  std::string old_jwk = old_key.jwk(R"(,"kid":"old")");
  std::string new_jwk = new_key.jwk(R"(,"kid":"new")");
  std::string old_token = old_key.token(header("ES256", "old"), claims());
  std::string new_token = new_key.token(header("ES256", "new"), claims());
  Peer* peer = nullptr;
  int fetches_asked_for = 0;
};

TEST_F(PublishedKeys, UntilTheyComeATokenIsPutOffAndNotRefused) {
  const Sip& answer = present(old_token);
  EXPECT_EQ(answer.code(), "503");
  EXPECT_EQ(answer.header("Retry-After"), "5");
  EXPECT_EQ(present(server.token_for("alice")).code(), "200");
  EXPECT_EQ(present(unsigned_token(R"({"alg":"none"})", claims()) + ".").code(), "403/101");

  auto& alice = add_device("alice", [&](client::Settings& settings) { settings.access_token = old_token; });
  alice.log_on();
  publish_keys(old_jwk);
  network.advance(1min);
  EXPECT_EQ(alice.count<client::Authorised>(), 1U);
}

TEST_F(PublishedKeys, AnUnknownKeyAsksForAFetchAndAWithdrawnOneStopsWorking) {
  publish_keys(old_jwk);
  EXPECT_EQ(present(old_token).code(), "200");
  EXPECT_EQ(present(new_token).code(), "403/101");
  EXPECT_EQ(fetches_asked_for, 1);
  publish_keys(old_jwk + "," + new_jwk);
  EXPECT_EQ(present(old_token).code(), "200");
  EXPECT_EQ(present(new_token).code(), "200");
  publish_keys(new_jwk);
  EXPECT_EQ(present(old_token).code(), "403/101");
  EXPECT_EQ(present(server.token_for("alice")).code(), "200");
}

TEST_F(PublishedKeys, AForgedExpiredUnsignedOrWrongAlgorithmTokenGets403With101) {
  publish_keys(old_jwk);
  const std::vector<std::pair<std::string, std::string>> tokens{
      {"forged", new_key.token(header("ES256", "old"), claims())},
      {"expired", old_key.token(header("ES256", "old"), claims("1"))},
      {"unsigned", unsigned_token(header("none", "old"), claims()) + "."},
      {"signature left off", unsigned_token(header("ES256", "old"), claims()) + "."},
      {"public key as a secret", hmac_token(old_jwk, header("HS256", "old"), claims())},
      {"unsupported algorithm", old_key.token(header("ES384", "old"), claims())},
      {"another key's algorithm", old_key.token(header("RS256", "old"), claims())}};
  for (const auto& [kind, token] : tokens) {
    for (const auto* method : {"PUBLISH", "REGISTER"})
      EXPECT_EQ(present(token, method).code(), "403/101") << kind;
  }
  EXPECT_EQ(server.node().bindings().size(), 0U);
  EXPECT_EQ(server.node().authorisation_failures(), 2 * tokens.size());
  EXPECT_EQ(present(old_token).code(), "200");
}

}  // namespace
}  // namespace mcptt::test
