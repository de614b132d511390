// TS 24.379 11.1.1.2.1.2 step 4d, and 11.1.1.2.1.1 step 2d on a 200: key messages that fail their checks.
#include "tests/services/security/secure_calls.hpp"

namespace mcptt::test {
namespace {

const client::CallOptions with_alert{.location = bodies::Coordinates{45, 22.5}, .alert = true};

std::string standing(User& user, const User& peer) {
  return numbers(user.engine().emergency_with(peer.id()));
}

bool is_acknowledgement_3(const Packet& packet) {
  const auto message = control_in(packet);
  return message && message->reason == media::ReasonCode::key_not_authentic;
}

TEST_P(SecurePairing, CalleeRefusesABadSignature) {
  auto& alice = add_impostor("alice", callers_sessions);
  auto& bob = add_keyed("bob", Encryption::preferred, callees_sessions);
  alice.call(bob);
  EXPECT_EQ(alice.calls() + bob.calls(), 0U);
  EXPECT_EQ(bob.count<IncomingCall>(), 0U);
  EXPECT_EQ(bob.last<KeyRefused>().peer, alice.id());
  EXPECT_EQ(bob.engine().refused().keys, 1U);
  if (callees_sessions > 0) {
    EXPECT_NO_THROW(last_from(bob, is_acknowledgement_3));
    EXPECT_EQ(alice.last<CallEnded>().release_reason, bodies::key_not_authentic);
  } else {
    EXPECT_EQ(last_sent(bob, "488 INVITE").code(), "488/136");
    EXPECT_EQ(alice.refusal(), "488/136");
  }
  call_talk_and_part(alice, bob, false, {.encrypt = false});
  EXPECT_EQ(is_in_session(bob), callees_sessions > 0);
}

TEST_P(SecurePairing, CallWithABadSignatureNeverRings) {
  auto& alice = add_impostor("alice", callers_sessions);
  auto& bob = add_keyed("bob", Encryption::preferred, callees_sessions);
  alice.call(bob, ringing);
  EXPECT_EQ(alice.refusal(), "488/136");
  EXPECT_EQ(bob.count<IncomingCall>(), 0U);
  EXPECT_EQ(bob.engine().refused().keys, 1U);
  call_talk_and_part(alice, bob, false, {.encrypt = false});
  EXPECT_EQ(is_in_session(bob), callees_sessions > 0);
}

TEST_P(SecurePairing, EmergencyCallWithABadSignatureLeavesNoEmergency) {
  auto& alice = add_impostor("alice", callers_sessions);
  auto& bob = add_keyed("bob", Encryption::preferred, callees_sessions);
  alice.call(bob, with_alert);
  EXPECT_EQ(alice.refusal(), "488/136");
  EXPECT_EQ(standing(alice, bob), "1 1 1");
  EXPECT_EQ(standing(bob, alice), "1 1 1");
  EXPECT_EQ(server.controller().emergencies(), 0U);
  network.advance(5s);
  call_talk_and_part(alice, bob, false, {.encrypt = false});
  EXPECT_EQ(is_in_session(bob), callees_sessions > 0);
}

TEST_P(SecurePairing, FirstToAnswerCallerReleasesForABadSignatureAndNoEmergencyIsLeft) {
  auto& alice = add_keyed("alice", Encryption::required, callers_sessions);
  auto& bob = add_impostor("bob", callees_sessions);
  auto& carol = add_keyed("carol", Encryption::required, callees_sessions);
  for (const auto& options : {client::CallOptions{}, with_alert}) {
    must(alice.engine().call_first_to_answer({bob.id(), carol.id()}, options));
    network.settle();
    EXPECT_EQ(standing(bob, alice), options.alert ? "1 2 1" : "1 1 1");
    bob.answer();
    EXPECT_EQ(alice.calls() + bob.calls() + carol.calls(), 0U);
    EXPECT_EQ(alice.refusal(), "488/136");
    EXPECT_THAT(last_sent(alice, callers_sessions > 0 ? "REFER" : "BYE").text, HasSubstr("MIKEY-SAKE"));
    EXPECT_EQ(bob.last<CallEnded>().release_reason, bodies::key_not_authentic);
    for (User* callee : {&bob, &carol}) {
      EXPECT_EQ(standing(alice, *callee), "1 1 1");
      EXPECT_EQ(standing(*callee, alice), "1 1 1");
    }
    EXPECT_EQ(server.controller().emergencies(), 0U);
  }
  EXPECT_EQ(alice.count<Connected>(), 0U);
  EXPECT_EQ(alice.engine().refused().keys, 2U);
  call_talk_and_part(alice, carol);
  EXPECT_EQ(is_in_session(alice), callers_sessions > 0);
}

TEST_F(SecureCalls, FirstToAnswerKeyFromSomeoneWhoWasNotCalledIsRefusedAndCounted) {
  auto& alice = add_keyed("alice");
  auto& bob = add_keyed("bob");
  rewrite(alice, &Packet::from, uri_of("dave"), uri_of("bob"));
  must(alice.engine().call_first_to_answer({id_of("carol"), id_of("dave")}));
  network.settle();
  bob.answer();
  EXPECT_EQ(alice.refusal(), "488/136");
  EXPECT_EQ(alice.last<KeyRefused>().peer, bob.id());
  EXPECT_EQ(alice.engine().refused().keys, 1U);
  EXPECT_EQ(bob.calls(), 0U);
}

TEST_F(SecureCalls, BadSignatureLeavesAnEarlierEmergencyStanding) {
  auto& alice = add_impostor("alice", 0);
  auto& bob = add_keyed("bob", Encryption::preferred);
  call_talk_and_part(alice, bob, false, {.emergency = true, .encrypt = false});
  const auto at_bob = standing(bob, alice);
  alice.call(bob, {.emergency = true});
  EXPECT_EQ(alice.refusal(), "488/136");
  EXPECT_EQ(standing(bob, alice), at_bob);
  EXPECT_EQ(server.controller().emergencies(), 1U);
}

TEST_F(SecureCalls, OnlyACallWithAKeyLosesItsEmergencyToTheReleaseReason) {
  auto& alice = add_keyed("alice", Encryption::preferred);
  auto& bob = add_keyed("bob", Encryption::preferred);
  const auto with_reason = fmt::format(
      "Content-Type: application/vnd.3gpp.mcptt-info+xml\r\nContent-Length: 0\r\n\r\n"
      "<mcpttinfo xmlns='urn:3gpp:ns:mcpttInfo:1.0'><mcptt-Params><anyExt>"
      "<release-reason>{}</release-reason></anyExt></mcptt-Params></mcpttinfo>",
      bodies::key_not_authentic);
  for (const bool encrypted : {true, false}) {
    alice.call(bob, {.emergency = true, .encrypt = encrypted});
    expect_call(alice, bob, encrypted);
    rewrite(bob, &Packet::from, "Content-Length: 0\r\n\r\n", with_reason);
    bob.hang_up();
    network.drop_if({});
    EXPECT_EQ(server.controller().emergencies(), encrypted ? 0U : 1U);
  }
}

// Alice's first call has ended, and her later offers reach Bob with other key messages.
class SwappedKeys : public SecureCalls {
 protected:
  SwappedKeys() { call_talk_and_part(alice, bob); }

  std::string last_key() { return key_management_in(last_sent(alice, "INVITE").text); }
  void call_with_key(const std::string& key) {
    must(alice.engine().call(bob.id()));
    rewrite(bob, &Packet::to, last_key(), key);
    network.settle();
  }

  User& alice = add_keyed("alice");
  User& bob = add_keyed("bob");
};

TEST_F(SwappedKeys, ReplayedKeyIsRefusedWhileFreshAndWhenStale) {
  const auto used = last_key();
  for (const Duration wait : {1s, 290s, 700s}) {
    network.advance(wait);
    alice.forget_events();
    call_with_key(used);
    EXPECT_EQ(alice.refusal(), "488/136");
  }
  EXPECT_EQ(bob.engine().refused().keys, 3U);
  call_talk_and_part(alice, bob);
}

TEST_F(SwappedKeys, KeyThatWasNeverUsedIsRefusedWhenStaleOrCutShortOrMissing) {
  const WallTime now = network.clock().wall();
  const auto key_of = [&](WallTime time) {
    return protection::as_key_management(
        must(keys::seal_new_key(*ring_for(uri_of("alice"), now), keys::Purpose::private_call, uri_of("bob"),
                                time, keys::Identities::clear))
            .message);
  };
  for (const auto& key :
       {key_of(now - 301s), key_of(now + 301s), key_of(now).substr(0, 206), std::string("other 0")}) {
    alice.forget_events();
    call_with_key(key);
    EXPECT_EQ(alice.refusal(), "488/136");
  }
  EXPECT_EQ(bob.count<IncomingCall>(), 1U);
}

TEST_F(SwappedKeys, ReInviteWithAnEarlierKeyIsRefusedAndTheCallGoesOn) {
  const auto used = last_key();
  alice.call(bob, full_duplex);
  rewrite(bob, &Packet::to, last_key(), used);
  alice.hold();
  EXPECT_EQ(code_of(alice.last<client::ChangeRefused>().refusal), "488/136");
  expect_encrypted_call(alice, bob);
}

}  // namespace
}  // namespace mcptt::test
