// TS 24.379 11.1.8.2.2 and 11.1.9.2.2: transfer and forwarding, in every pairing.
#include "tests/services/sessions/pairings.hpp"

namespace mcptt::test {
namespace {

TEST_P(EveryPairing, TransferGoesOnDemandWhileTheOnlySessionIsInUse) {
  auto& alice = add_caller(restricted_alice());
  auto& bob = add_callee("bob");
  auto& carol = add_callee("carol");
  alice.call(bob);
  await_call(alice, bob);
  transfer(bob, carol.id());
  await_call(alice, carol, {&alice});
  await_no_call(bob);
  EXPECT_EQ(outcomes(bob), success("carol"));
  talk_and_part(carol, alice);
}

TEST_P(EveryPairing, TransferTakesASecondSession) {
  auto& alice = add_caller(restricted_alice());
  auto& bob = add_callee("bob");
  auto& carol = add_callee("carol");
  open_second_session(alice);
  alice.call(bob, full_duplex);
  await_call(alice, bob);
  transfer(bob, carol.id());
  await_call(alice, carol);
  await_no_call(bob);
  EXPECT_EQ(outcomes(bob), success("carol"));
  EXPECT_FALSE(carol.last<Connected>().floor_control);
  talk_and_part(alice, carol);
}

TEST_P(EveryPairing, TransferReusesTheSessionOfACallThatIsEndedFirst) {
  auto& alice = add_caller(restricted_alice(),
                           [](client::Settings& settings) { settings.end_call_before_transfer = true; });
  auto& bob = add_callee("bob");
  auto& carol = add_callee("carol");
  alice.call(bob);
  await_call(alice, bob);
  transfer(bob, carol.id());
  await_call(alice, carol);
  EXPECT_EQ(outcomes(bob), success("carol"));
  talk_and_part(carol, alice);
}

TEST_P(EveryPairing, AnnouncedTransferReplacesTheConsultation) {
  auto& alice = add_caller(restricted_alice());
  auto& bob = add_callee("bob");
  auto& carol = add_callee("carol");
  alice.call(bob);
  await_call(alice, bob);
  const auto original = bob.newest_call();
  const auto consultation = must(bob.engine().consult(original, carol.id()));
  await_call(bob, carol, {&bob, &carol});
  await("Alice is on hold", [&] { return alice.count<HoldChanged>() > 0; });
  act(bob.engine().complete_transfer(original, consultation));
  await_call(alice, carol, {&alice, &carol});
  EXPECT_TRUE(carol.last<IncomingCall>().replaces);
  await_no_call(bob);
  talk_and_part(alice, carol);
}

TEST_P(EveryPairing, AnnouncedTransferTakesSecondSessions) {
  auto& alice = add_caller(restricted_alice());
  auto& bob = add_callee("bob");
  auto& carol = add_callee("carol");
  open_second_session(alice);
  open_second_session(bob);
  alice.call(bob);
  await_call(alice, bob);
  const auto original = bob.newest_call();
  const auto consultation = must(bob.engine().consult(original, carol.id()));
  await_call(bob, carol, {&carol});
  expect_conversation(bob, carol);
  act(bob.engine().complete_transfer(original, consultation));
  await_call(alice, carol, {&carol});
  EXPECT_TRUE(carol.last<IncomingCall>().replaces);
  await_no_call(bob);
  talk_and_part(carol, alice);
}

TEST_P(EveryPairing, ImmediateForwardingIsKnownAtOnce) {
  auto& alice = add_caller(restricted_alice());
  auto& bob = add_callee(forwarding("bob", "immediate", "carol"));
  auto& carol = add_callee("carol");
  alice.call(bob);
  await_call(alice, carol);
  if (server.layout() == Layout::one_node || !has_sessions(alice)) {  // or else the REFER has had its 200
    EXPECT_THAT(last_received(alice, has_sessions(alice) ? "480 REFER" : "480 INVITE").header("Warning"),
                HasSubstr("175"));
  }
  EXPECT_EQ(alice.last<CallForwarded>().reason, "immediate");
  EXPECT_EQ(outcomes(bob), success("carol"));
  talk_and_part(carol, alice);
}

// The MESSAGE comes before the Disconnect, and long before one that has to be repeated.
TEST_P(EveryPairing, UnansweredCallIsForwarded) {
  auto& alice = add_caller(restricted_alice());
  auto& bob = add_callee(forwarding("bob", "no-answer", "carol"));
  auto& carol = add_callee("carol");
  alice.call(bob, ringing);
  await_ringing(bob);
  network.advance(10s);
  EXPECT_EQ(bob.calls(), 0U);
  await_ringing(carol);
  EXPECT_EQ(carol.last<IncomingCall>().forwarded_by, std::vector{bob.id()});
  carol.answer();
  await_call(alice, carol);
  EXPECT_EQ(alice.last<CallForwarded>().reason, "no-answer");
  EXPECT_EQ(outcomes(bob), success("carol"));
  talk_and_part(alice, carol);
}

TEST_P(EveryPairing, ForwardingRequestMayComeAfterTheCallHasFailed) {
  auto& alice = add_caller(restricted_alice(), uses_udp);
  auto& bob = add_callee(forwarding("bob", "no-answer", "carol"));
  auto& carol = add_callee("carol");
  alice.call(bob, ringing);
  also_lose([](const Packet& packet) { return packet.bytes.starts_with("MESSAGE "); });
  network.advance(13s);
  EXPECT_EQ(bob.calls() + carol.calls(), 0U);
  also_lose({});
  network.advance(500ms);
  await_ringing(carol);
  carol.answer();
  await_call(alice, carol);
  EXPECT_EQ(outcomes(bob), success("carol"));
  talk_and_part(carol, alice);
}

TEST_P(EveryPairing, RingingCallIsForwardedByHand) {
  auto& alice = add_caller(restricted_alice());
  auto& bob = add_callee("bob", answers_by_hand);
  auto& carol = add_callee("carol");
  alice.call(bob);
  await_ringing(bob);
  forward(bob, carol.id());
  await_call(alice, carol);
  EXPECT_EQ(alice.last<CallForwarded>().reason, "manual-input");
  EXPECT_EQ(outcomes(bob), success("carol"));
  talk_and_part(alice, carol);
}

TEST_P(EveryPairing, CallToADeviceThatCannotBeReachedIsForwarded) {
  auto& alice = add_caller(restricted_alice());
  auto& bob = add_callee(forwarding("bob", "no-answer", "carol"));
  auto& carol = add_callee("carol");
  network.black_hole({host_of(bob), 0});
  alice.call(bob, full_duplex);
  network.advance(10s);
  await_call(alice, carol);
  EXPECT_EQ(alice.count<Connected>(), 1U);
  talk_and_part(alice, carol);
  network.restore({host_of(bob), 0});
  network.settle();
}

}  // namespace
}  // namespace mcptt::test
