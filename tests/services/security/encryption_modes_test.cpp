// No mode falls back to clear by itself, and a client that requires encryption never speaks in clear.
#include "tests/services/security/secure_calls.hpp"

namespace mcptt::test {
namespace {

TEST_P(SecurePairing, CalleeThatRequiresEncryptionRefusesACallInClear) {
  auto& alice = add_keyed("alice", Encryption::when_asked, callers_sessions);
  auto& bob = add_keyed("bob", Encryption::required, callees_sessions);
  for (const auto& options : {client::CallOptions{}, ringing, client::CallOptions{.emergency = true}}) {
    alice.call(bob, options);
    EXPECT_EQ(alice.calls(), 0U);
    EXPECT_EQ(bob.count<IncomingCall>(), 0U);
  }
  network.advance(5s);
  call_talk_and_part(alice, bob, true, {.encrypt = true});
  EXPECT_EQ(is_in_session(bob), callees_sessions > 0);
}

TEST_P(SecurePairing, CalleeWithoutKeysRefusesAnEncryptedCall) {
  auto& alice = add_keyed("alice", Encryption::preferred, callers_sessions);
  auto& bob = add(trusted("bob"), std::nullopt, callees_sessions);
  for (const auto& options : {client::CallOptions{}, ringing}) {
    alice.call(bob, options);
    EXPECT_EQ(alice.calls(), 0U);
    EXPECT_EQ(bob.count<IncomingCall>(), 0U);
  }
  EXPECT_EQ(alice.refusal(), callers_sessions > 0 ? "480" : "488");  // a Disconnect has no status
  network.advance(5s);
  call_talk_and_part(alice, bob, false, {.encrypt = false});
  EXPECT_EQ(is_in_session(bob), callees_sessions > 0);
}

TEST_F(SecureCalls, FirstToAnswerRingsOnlyThoseWhoHaveKeys) {
  auto& alice = add_keyed("alice");
  auto& bob = add(trusted("bob"), std::nullopt);
  auto& carol = add_keyed("carol", Encryption::when_asked);
  must(alice.engine().call_first_to_answer({bob.id(), carol.id()}));
  network.settle();
  EXPECT_EQ(bob.count<IncomingCall>(), 0U);
  carol.answer();
  expect_encrypted_call(alice, carol);
}

TEST_F(SecureCalls, RequiredEncryptionCannotBeTurnedOffForOneCall) {
  EXPECT_FALSE(add_keyed("alice").engine().call(id_of("bob"), {.encrypt = false}));
}

TEST_F(SecureCalls, WhileTheKmsIsDownOnlyThoseWhoDoNotRequireEncryptionCall) {
  kms.down_for = {uri_of("alice"), uri_of("bob")};
  auto& alice = add_keyed("alice");
  auto& bob = add_keyed("bob", Encryption::preferred);
  auto& carol = add_keyed("carol", Encryption::when_asked);
  EXPECT_GE(alice.count<client::KeysUnavailable>(), 1U);
  EXPECT_FALSE(alice.engine().call(carol.id()));
  EXPECT_FALSE(bob.engine().call(carol.id(), {.encrypt = true}));
  call_talk_and_part(bob, carol, false);
  for (const bool encrypt : {false, true}) carol.call(alice, {.encrypt = encrypt});
  EXPECT_EQ(carol.count<client::CallFailed>(), 2U);
  EXPECT_EQ(alice.count<IncomingCall>(), 0U);

  kms.down_for.clear();
  network.advance(60s);
  call_talk_and_part(alice, carol);
  call_talk_and_part(bob, carol);
}

TEST_F(SecureCalls, AnswerInClearEndsTheCallOnWhicheverHopItAppears) {
  auto& alice = add_keyed("alice");
  auto& bob = add_keyed("bob");
  for (const auto& [user, end] : {std::pair(&bob, &Packet::from), std::pair(&alice, &Packet::to)}) {
    rewrite(*user, end, "RTP/SAVP", "RTP/AVP");
    alice.forget_events();
    alice.call(bob);
    EXPECT_EQ(alice.refusal(), "488");
    EXPECT_EQ(alice.count<Connected>() + alice.calls() + bob.calls(), 0U);
  }
  expect_nothing_left();
}

TEST_F(SecureCalls, FirstToAnswerAnswerWithoutAKeyEndsTheCall) {
  auto& alice = add_keyed("alice");
  auto& bob = add_keyed("bob");
  rewrite(alice, &Packet::to, "a=key-mgmt:", "a=something:");
  must(alice.engine().call_first_to_answer({bob.id(), id_of("carol")}));
  network.settle();
  bob.answer();
  EXPECT_EQ(alice.refusal(), "488/136");
  EXPECT_EQ(alice.count<Connected>() + bob.calls(), 0U);
}

TEST_P(SecurePairing, ReInviteToClearIsRefusedAndTheCallGoesOn) {
  auto& alice = add_keyed("alice", Encryption::preferred, callers_sessions);
  auto& bob = add_keyed("bob", Encryption::preferred, callees_sessions);
  alice.call(bob, full_duplex);
  for (User* holder : {&alice, &bob}) {
    rewrite(*holder, &Packet::from, "RTP/SAVP", "RTP/AVP");
    holder->hold();
    EXPECT_EQ(holder->last<client::ChangeRefused>().refusal.status, 488);
    expect_encrypted_call(alice, bob);
    EXPECT_EQ(speech_key_id() >> 28U, 1U);
  }
  network.drop_if({});
  alice.hang_up();
}

TEST_F(SecureCalls, ClientThatRequiresEncryptionKeepsItsOwnSsrc) {
  auto& bob = add_keyed("bob");
  for (const auto mode : {Encryption::required, Encryption::preferred}) {
    auto& caller = add_keyed(mode == Encryption::required ? "alice" : "carol", mode);
    rewrite(caller, &Packet::from, "a=ssrc:", "a=ssrc:7 cname:other\r\na=was:");
    caller.call(bob);
    expect_encrypted_call(caller, bob);
    EXPECT_EQ(media::read32(last_from(caller, is_speech).bytes, 8) == 7, mode == Encryption::preferred);
    caller.hang_up();
  }
}

TEST_F(SecureCalls, OtherModesAnswerEitherKindOfCall) {
  auto& alice = add_keyed("alice", Encryption::when_asked);
  auto& bob = add_keyed("bob", Encryption::preferred);
  call_talk_and_part(alice, bob, false);
  call_talk_and_part(alice, bob, true, {.encrypt = true});
  call_talk_and_part(bob, alice, true);
  call_talk_and_part(bob, alice, false, {.encrypt = false});
}

TEST_F(SecureCalls, ProfileThatAllowsNoMediaProtectionMakesAPreferredCallClear) {
  auto& alice = add_user("alice", [this](client::Settings& settings) {
    settings.security = kms.speech_only("alice");
    settings.profile = must(policy::parse_profile(ProfileDocument{"alice"}.xml()));
  });
  auto& bob = add_keyed("bob", Encryption::preferred);
  EXPECT_FALSE(alice.engine().call(bob.id(), {.encrypt = true}));
  call_talk_and_part(alice, bob, false);
}

}  // namespace
}  // namespace mcptt::test
