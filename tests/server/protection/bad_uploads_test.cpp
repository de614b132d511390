#include "tests/server/protection/keyed_peers.hpp"

namespace mcptt::test {
namespace {

// Alice has logged on with a key, which nothing here may disturb.
class BadUploads : public KeyedPeers {
 protected:
  Csk sealed_by(Issuer which, keys::Purpose purpose, const std::string& responder, Duration ahead = 0s) {
    return {must(keys::seal_new_key(*ring_for(uri_of("alice"), now(), which), purpose, responder,
                                    now() + ahead, keys::Identities::clear)),
            "alice"};
  }

  void expect_refused(Peer& sender, const Part& body, Outcome outcome) {
    for (const char* method : {"PUBLISH", "REGISTER"}) {
      const auto counted = uploads(outcome);
      const auto failures = server.node().authorisation_failures();
      EXPECT_EQ(sender.ask(sender.write(method, psi, settings_headers, body)).code(), "403/101") << method;
      EXPECT_EQ(uploads(outcome), counted + 1);
      EXPECT_EQ(server.node().authorisation_failures(), failures + 1);
      EXPECT_TRUE(bindings() == before);
      EXPECT_EQ(held_keys(), 1U);
    }
  }
  void expect_refused(const Csk& bad, Outcome outcome) {
    for (auto* sender : {&alice, &stranger}) expect_refused(*sender, authorisation("alice", bad), outcome);
    EXPECT_EQ(set_manual(alice, bad), "403/139");
  }

  void TearDown() override {
    server.start();
    EXPECT_TRUE(bindings() == before);
    EXPECT_EQ(set_manual(alice, csk), "200");
  }

  Peer& alice = add_client({"alice"});
  Peer& stranger = add_client({"bob"});
  Csk csk = log_on(alice, "alice");
  std::vector<db::Binding> before = bindings();
};

TEST_F(BadUploads, Forged) {
  expect_refused(sealed_by(Issuer::impostor, keys::Purpose::client_server, server_identity), Outcome::forged);
  auto altered = new_csk("alice");
  altered.sealed.message.at(25) ^= 1;  // in RAND
  expect_refused(altered, Outcome::forged);
}

TEST_F(BadUploads, Stale) {
  for (const auto ahead : {-301s, 302s})
    expect_refused(sealed_by(Issuer::home, keys::Purpose::client_server, server_identity, ahead),
                   Outcome::stale);
}

TEST_F(BadUploads, CutShort) {
  auto cut_short = new_csk("alice");
  for (const std::size_t size : {cut_short.sealed.message.size() - 1, 200UL, 10UL, 3UL, 0UL}) {
    cut_short.sealed.message.resize(size);
    expect_refused(cut_short, Outcome::malformed);
  }
}

TEST_F(BadUploads, ForAnotherPurposeOrServer) {
  expect_refused(sealed_by(Issuer::home, keys::Purpose::private_call, server_identity), Outcome::malformed);
  expect_refused(sealed_by(Issuer::home, keys::Purpose::client_server, "sip:other.example"),
                 Outcome::wrong_party);
}

TEST_F(BadUploads, FromAnUnknownKms) {
  auto foreign = new_csk("alice");
  foreign.sealed.message = replaced(foreign.sealed.message, "kms.example.org", "kms.example.net");
  expect_refused(foreign, Outcome::no_keys);
}

TEST_F(BadUploads, AnotherUsersThanTheTokens) {
  expect_refused(new_csk("bob"), Outcome::wrong_party);
  expect_refused(new_csk("bob", keys::Identities::hidden), Outcome::wrong_party);
}

TEST_F(BadUploads, ReplayedAlsoAfterARestart) {
  const auto body = authorisation("alice", csk);
  expect_refused(stranger, body, Outcome::replayed);
  server.start();
  expect_refused(stranger, body, Outcome::replayed);
}

TEST_F(BadUploads, OneThatHasBeenReplaced) {
  const auto body = authorisation("alice", csk);
  csk = log_on(alice, "alice");
  before = bindings();
  expect_refused(alice, body, Outcome::replayed);
}

TEST_F(BadUploads, WithoutAToken) {
  const auto other = new_csk("alice");
  for (auto* sender : {&alice, &stranger})
    expect_refused(*sender, other.protect({other.key_part(), settings_part("manual")}), Outcome::opened);
}

TEST_F(BadUploads, WithAnExpiredToken) {
  const auto other = new_csk("alice");
  const auto token = info_part(element("mcptt-access-token", server.token_for("alice", -1h)));
  expect_refused(alice, other.protect({other.key_part(), token}), Outcome::opened);
}

TEST_F(BadUploads, UnderAnotherKeyThanItBrings) {
  const auto other = new_csk("alice");
  const std::vector parts{other.key_part(), credentials("alice", "urn:uuid:1")};
  EXPECT_EQ(alice.ask(alice.write("PUBLISH", psi, settings_headers, csk.protect(parts))).code(), "403/139");
  EXPECT_EQ(
      alice.ask(alice.write("PUBLISH", psi, settings_headers, csk.protect(parts, only_encrypted))).code(),
      "403/140");
}

TEST_F(BadUploads, MerelyMentioningATokenDoesNotExcuseTheSignature) {
  const Part inner{"message/sip", alice.write("REGISTER", psi, {}, credentials("alice", "urn:uuid:1"))};
  for (const auto& decoy : {info_part("<!-- mcptt-access-token -->"), inner}) {
    const auto body = multipart({decoy, settings_part("manual")});
    EXPECT_EQ(alice.ask(alice.write("PUBLISH", psi, settings_headers, body)).code(), "403/139");
  }
}

}  // namespace
}  // namespace mcptt::test
