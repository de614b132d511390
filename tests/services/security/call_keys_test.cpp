// TS 24.379 11.1.1.2.1.1, 11.1.1.2.1.2 and 11.1.1.2.2.1: who makes a call's PCK, and how it travels.
#include "tests/services/security/secure_calls.hpp"

namespace mcptt::test {

INSTANTIATE_TEST_SUITE_P(Security, SecurePairing,
                         testing::Combine(testing::Values(0, 1), testing::Values(0, 1)),
                         [](const auto& pairing) {
                           const auto way = [](int sessions) {
                             return sessions > 0 ? "Session" : "OnDemand";
                           };
                           return fmt::format("{}To{}", way(std::get<0>(pairing.param)),
                                              way(std::get<1>(pairing.param)));
                         });

namespace {

std::string key_message_in(const Sip& message) {
  return protection::mikey_in(key_management_in(message.text)).value_or("");
}

// The ID of the key in it, if that is signed by `maker` and opens for `receiver`.
std::string opened(const std::string& message, const User& maker, const User& receiver, WallTime now) {
  const auto key = keys::open_key(*ring_for(receiver.id().str(), now), keys::Purpose::private_call, message,
                                  now, maker.id().str());
  return key ? std::to_string(key->key.id) : key.error().reason;
}

bool is_connect(const Packet& packet) { return is_a(Control::connect, packet); }

TEST_P(SecurePairing, CallersKeyTravelsInSdpOrReferAndArrivesInSdpOrConnect) {
  auto& alice = add_keyed("alice", Encryption::required, callers_sessions);
  auto& bob = add_keyed("bob", Encryption::required, callees_sessions);
  call_talk_and_part(alice, bob);

  const auto arrived = callees_sessions > 0 ? control_in(last_to(bob, is_connect)).value().key_message
                                            : key_message_in(last_received(bob, "INVITE"));
  EXPECT_EQ(opened(arrived, alice, bob, network.clock().wall()), std::to_string(speech_key_id()));
  EXPECT_EQ(speech_key_id() >> 28U, 1U);
  if (callers_sessions == 0) {
    EXPECT_EQ(key_message_in(last_sent(alice, "INVITE")), arrived);
  }
  EXPECT_EQ(is_in_session(alice), callers_sessions > 0);
  EXPECT_THAT(server.last_call(), HasSubstr("encrypted=true"));
}

TEST_P(SecurePairing, KeyOfACallThatRingsArrivesInAnInviteOrReInvite) {
  auto& alice = add_keyed("alice", Encryption::required, callers_sessions);
  auto& bob = add_keyed("bob", Encryption::required, callees_sessions);
  alice.call(bob, ringing);
  const auto arrived = key_message_in(last_received(bob, "INVITE"));
  bob.answer();
  expect_encrypted_call(alice, bob);
  EXPECT_EQ(is_in_session(bob), callees_sessions > 0);
  EXPECT_EQ(opened(arrived, alice, bob, network.clock().wall()), std::to_string(speech_key_id()));
  bob.hang_up();
}

TEST_P(SecurePairing, FirstToAnswerKeyIsMadeByTheOneWhoAnswers) {
  auto& alice = add_keyed("alice", Encryption::required, callers_sessions);
  auto& bob = add_keyed("bob", Encryption::required, callees_sessions);
  auto& carol = add_keyed("carol", Encryption::required, callees_sessions);
  must(alice.engine().call_first_to_answer({bob.id(), carol.id()}));
  network.settle();
  EXPECT_EQ(key_management_in(last_received(carol, "INVITE").text), "");
  carol.answer();
  expect_encrypted_call(alice, carol);
  const auto arrived = key_message_in(last_received(alice, callers_sessions > 0 ? "INVITE" : "200 INVITE"));
  EXPECT_EQ(opened(arrived, carol, alice, network.clock().wall()), std::to_string(speech_key_id()));

  for (User* holder : {&alice, &carol}) {
    holder->hold();
    holder->resume();
    expect_conversation(alice, carol);
  }
  alice.hang_up();
}

TEST_P(SecurePairing, EachCallHasItsOwnKeyOrNone) {
  auto& alice = add_keyed("alice", Encryption::preferred, callers_sessions);
  auto& bob = add_keyed("bob", Encryption::preferred, callees_sessions);
  std::set<std::uint32_t> ids;
  for (const bool encrypted : {false, true, true, false, true}) {
    call_talk_and_part(alice, bob, encrypted, {.encrypt = encrypted});
    EXPECT_EQ(is_in_session(alice), callers_sessions > 0);
    EXPECT_EQ(is_in_session(bob), callees_sessions > 0);
    if (encrypted) ids.insert(speech_key_id());
  }
  EXPECT_EQ(ids.size(), 3U);
}

TEST_F(SecureCalls, KeyIsMadeOnceAnAliasIsResolved) {
  auto& alice = add_keyed("alice");
  for_every_device = [this](client::Settings& settings) { settings.security = kms.speech_only("bob"); };
  auto& bob = add_holder(trusted("bob"));
  must(alice.engine().call(desk));
  const auto first = last_sent(alice, "INVITE");
  EXPECT_THAT(first.text, HasSubstr("RTP/SAVP"));
  EXPECT_EQ(key_management_in(first.text), "");
  network.settle();
  expect_encrypted_call(alice, bob);
  EXPECT_EQ(opened(key_message_in(last_sent(alice, "INVITE")), alice, bob, network.clock().wall()),
            std::to_string(speech_key_id()));
}

TEST_F(SecureCalls, TransferOfAnEncryptedCallHasANewKey) {
  auto& alice = add_keyed("alice", Encryption::when_asked);
  auto& bob = add_keyed("bob");
  auto& carol = add_keyed("carol", Encryption::when_asked);
  alice.call(bob, {.encrypt = true});
  expect_encrypted_call(alice, bob);
  const auto first = speech_key_id();
  transfer(bob, carol.id());
  expect_encrypted_call(alice, carol);
  EXPECT_NE(speech_key_id(), first);
  EXPECT_EQ(opened(key_message_in(last_received(carol, "INVITE")), alice, carol, network.clock().wall()),
            std::to_string(speech_key_id()));
}

TEST_F(SecureCalls, ForwardedCallHasANewKey) {
  auto& alice = add_keyed("alice", Encryption::when_asked);
  auto& bob = add_keyed("bob");
  auto& carol = add_keyed("carol", Encryption::when_asked);
  bob.engine().set_answer_mode(AnswerMode::manual);
  network.settle();
  alice.call(bob, {.encrypt = true});
  const auto first = keys::key_id_in(key_message_in(last_received(bob, "INVITE"))).value();
  forward(bob, carol.id());
  expect_encrypted_call(alice, carol);
  EXPECT_NE(speech_key_id(), first);
}

}  // namespace
}  // namespace mcptt::test
