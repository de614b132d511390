// TS 33.180 5.4 and 9.4: a client's CSK over calls, sessions, new authorisations and restarts of the server.
#include "tests/services/security/secure_calls.hpp"

namespace mcptt::test {
namespace {

using Authorisation = client::Settings::Authorisation;

// By either way of authorising, and with no session or one.
class ProtectedHops : public SecureCalls,
                      public testing::WithParamInterface<std::tuple<Authorisation, std::size_t>> {
 protected:
  ProtectedHops() {
    server.settings.media.workers = 2;
    kms.protect_everything();
  }

  User& add_protected(const char* name, Protocol protocol = Protocol::udp) {
    return add_with_sessions(trusted(name), sessions, [&](client::Settings& settings) {
      settings.server.protocol = protocol;
      settings.authorisation = std::get<0>(GetParam());
    });
  }
  std::uint32_t csk_id(User& user) const {
    EXPECT_EQ(key_id_of(last_from(user, is_control)), key_id_of(last_to(user, is_control)));
    return key_id_of(last_from(user, is_control));
  }
  void expect_no_nonce_twice() const {
    std::set<std::string> seen;
    for (const auto& packet : network.packets()) {
      if (!is_srtcp(packet)) continue;
      auto ssrc_index_and_key = packet.bytes.substr(4, 4).append(packet.bytes, packet.bytes.size() - 8);
      ASSERT_TRUE(seen.insert(std::move(ssrc_index_and_key)).second) << "from " << packet.from.to_string();
    }
    EXPECT_GT(seen.size(), 20U);
  }

  const std::size_t sessions = std::get<1>(GetParam());
};

INSTANTIATE_TEST_SUITE_P(
    Security, ProtectedHops,
    testing::Combine(testing::Values(Authorisation::by_publish, Authorisation::by_register),
                     testing::Values(0, 1)),
    [](const auto& way) {
      return fmt::format("{}{}", std::get<0>(way.param) == Authorisation::by_publish ? "Publish" : "Register",
                         std::get<1>(way.param) > 0 ? "Session" : "OnDemand");
    });

TEST_P(ProtectedHops, KeyOutlastsRestartsAndNoNonceIsUsedTwice) {
  auto& alice = add_protected("alice");
  auto& bob = add_protected("bob");
  std::set<std::uint32_t> ids;
  for (int start = 0; start < 3; ++start) {
    for (int round = 0; round < 2; ++round) {
      call_talk_and_part(alice, bob);
      call_talk_and_part(bob, alice);
      ids.insert({csk_id(alice), csk_id(bob)});
      network.advance(20s);
    }
    server.start();
  }
  EXPECT_EQ(ids.size(), 2U);
  EXPECT_EQ(alice.count<Authorised>() + bob.count<Authorised>(), 2U);
  expect_no_nonce_twice();
  EXPECT_EQ(first_leak(network.packets(), {&alice, &bob}), "");
}

TEST_P(ProtectedHops, ClientOnTcpBringsANewKeyAfterARestart) {
  auto& alice = add_protected("alice", Protocol::tcp);
  auto& bob = add_protected("bob", Protocol::tcp);
  call_talk_and_part(alice, bob);
  const auto before = csk_id(alice);
  server.start();
  network.advance(60s);
  call_talk_and_part(alice, bob);
  EXPECT_NE(csk_id(alice), before);
  EXPECT_EQ(is_in_session(alice), sessions > 0);
  expect_no_nonce_twice();
}

TEST_P(ProtectedHops, NewAuthorisationChangesTheKeyUnderALiveCall) {
  auto& alice = add_protected("alice");
  auto& bob = add_protected("bob");
  alice.call(bob);
  std::set<std::uint32_t> ids;
  for (int round = 0; round < 6; ++round) {
    alice.log_on();
    act(alice.engine().raise_emergency(alice.newest_call()));
    act(alice.engine().cancel_emergency(alice.newest_call()));
    expect_encrypted_call(alice, bob);
    ids.insert(csk_id(alice));
  }
  EXPECT_EQ(ids.size(), 6U);
  EXPECT_EQ(alice.count<client::ChangeRefused>() + alice.count<SessionClosed>(), 0U);
  bob.hang_up();
  call_talk_and_part(bob, alice);
  EXPECT_EQ(is_in_session(alice), sessions > 0);
  expect_no_nonce_twice();
  expect_nothing_left();
}

// The server has taken the new key, and the client has not heard so.
TEST_P(ProtectedHops, CallGoesOnWhileTheAnswerToANewKeyIsLost) {
  auto& alice = add_protected("alice");
  auto& bob = add_protected("bob");
  alice.call(bob);
  network.drop_if(
      [&](const Packet& packet) { return !is_media(packet) && packet.to.host == host_of(alice); });
  alice.log_on();
  expect_encrypted_call(alice, bob);
  network.drop_if({});
  network.advance(2s);
  EXPECT_EQ(alice.count<Authorised>(), 2U);
  expect_encrypted_call(alice, bob);
}

TEST_P(ProtectedHops, KeyOutlastsRenewalsAndGoesWithLoggingOff) {
  auto& alice = add_protected("alice");
  auto& bob = add_protected("bob");
  network.advance(61min);
  call_talk_and_part(bob, alice);
  EXPECT_EQ(alice.count<Authorised>(), 1U);
  alice.log_off();
  EXPECT_EQ(server.node_of("bob").client_keys().size(), 1U);
  alice.log_on();
  call_talk_and_part(bob, alice);
  EXPECT_EQ(first_leak(network.packets(), {&alice, &bob}), "");
}

TEST_P(ProtectedHops, ClientRecoversWhenTheServerHasLostItsBinding) {
  auto& alice = add_protected("alice");
  auto& bob = add_protected("bob");
  server.node_of(alice.id().str()).log_off(alice.id());
  network.advance(10s);
  alice.call(bob);
  if (alice.calls() > 0) alice.hang_up();
  network.advance(60s);
  EXPECT_EQ(alice.count<Authorised>(), 2U);
  call_talk_and_part(alice, bob);
  EXPECT_EQ(is_in_session(alice), sessions > 0);
  EXPECT_EQ(first_leak(network.packets(), {&alice, &bob}), "");
}

TEST_P(SecurePairing, UsersWithAndWithoutACskCallEachOther) {
  kms.serve_server();
  auto security = kms.everything("alice");
  security.encryption = Encryption::when_asked;
  auto& alice = add(trusted("alice"), security, callers_sessions);
  auto& bob = add_keyed("bob", Encryption::when_asked, callees_sessions);
  for (const bool encrypted : {false, true}) {
    call_talk_and_part(alice, bob, encrypted, {.encrypt = encrypted});
    call_talk_and_part(bob, alice, encrypted, {.encrypt = encrypted});
  }
  EXPECT_THAT(last_to(bob, is_control).bytes, HasSubstr("MCP"));
  EXPECT_THAT(last_to(alice, is_control).bytes, Not(HasSubstr("MCP")));
  EXPECT_NE(first_leak(network.packets(), {&bob}), "");
}

TEST_F(SecureCalls, ServerWithoutKeysRefusesACskThatItCouldNotUse) {
  server.provision({"alice"});
  auto& alice = add_device("alice", [&](client::Settings& settings) {
    settings.security = kms.everything("alice");
    settings.security->encrypt_xml = settings.security->sign_xml = false;
  });
  alice.log_on();
  EXPECT_EQ(code_of(alice.last<client::AuthorisationFailed>().refusal), "403/101");
}

TEST_F(SecureCalls, ClientWaitsForItsOwnKeysAndThenForTheServers) {
  kms.protect_everything();
  kms.down_for = {uri_of("alice"), server_identity};
  server.provision({"alice"});
  auto& alice = add_device("alice");
  alice.log_on();
  EXPECT_TRUE(ladder(alice).empty());
  kms.down_for.erase(uri_of("alice"));
  network.advance(10s);
  EXPECT_EQ(alice.last<client::AuthorisationFailed>().refusal.status, 503);
  kms.down_for.clear();
  network.advance(2min);
  auto& bob = add_user("bob");
  call_talk_and_part(alice, bob);
}

}  // namespace
}  // namespace mcptt::test
