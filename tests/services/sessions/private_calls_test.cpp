// TS 24.379 11.1.1.2.2 and 11.1.1.3: private calls, in every pairing.
#include "tests/services/sessions/pairings.hpp"

namespace mcptt::test {
namespace {

TEST_P(EveryPairing, AutomaticCallGivesTheCallerTheFloor) {
  auto& alice = add_caller();
  auto& bob = add_callee("bob");
  alice.call(bob);
  await_call(alice, bob);
  EXPECT_FALSE(bob.last<IncomingCall>().ringing);
  EXPECT_TRUE(alice.may_speak());
  EXPECT_FALSE(bob.may_speak());
  EXPECT_EQ(bob.last<media::FloorTaken>().talker, alice.id());
  talk_and_part(alice, bob);
  EXPECT_EQ(server.log().with("caller_pre_established=true").size(), has_sessions(alice) ? 1U : 0U);
  EXPECT_EQ(server.log().with("callee_pre_established=true").size(), has_sessions(bob) ? 1U : 0U);
}

TEST_P(EveryPairing, ManualCallRingsAndLeavesTheFloorIdleIfNobodyAskedForIt) {
  auto& alice = add_caller();
  auto& bob = add_callee("bob");
  alice.call(bob, {.commencement = Commencement::manual, .request_floor = false});
  await_ringing(bob);
  network.advance(40s);
  EXPECT_EQ(alice.count<Connected>(), 0U);
  bob.answer();
  await_call(alice, bob);
  EXPECT_TRUE(alice.last<Connected>().floor_control);
  EXPECT_FALSE(alice.may_speak() || bob.may_speak());
  talk_and_part(bob, alice);
}

TEST_P(EveryPairing, AutomaticCallWithoutFloorControlLetsBothSpeak) {
  auto& alice = add_caller();
  auto& bob = add_callee("bob");
  alice.call(bob, full_duplex);
  await_call(alice, bob);
  EXPECT_FALSE(alice.last<Connected>().floor_control || bob.last<Connected>().floor_control);
  talk_and_part(bob, alice);
}

TEST_P(EveryPairing, DeviceSetToManualRingsForACallWithoutFloorControl) {
  auto& alice = add_caller();
  auto& bob = add_callee("bob", answers_by_hand);
  alice.call(bob, full_duplex);
  await_ringing(bob);
  bob.answer();
  await_call(alice, bob);
  EXPECT_FALSE(alice.last<Connected>().floor_control || bob.last<Connected>().floor_control);
  talk_and_part(alice, bob);
}

TEST_P(EveryPairing, CallerGivesUpWhileItRings) {
  auto& alice = add_caller();
  auto& bob = add_callee("bob");
  alice.call(bob, ringing);
  await_ringing(bob);
  alice.hang_up();
  EXPECT_EQ(bob.last<CallEnded>().by, CallEnded::By::remote);
  EXPECT_THAT(server.last_call(), HasSubstr("487"));
}

TEST_P(EveryPairing, CalleeDeclines) {
  auto& alice = add_caller();
  auto& bob = add_callee("bob");
  alice.call(bob, ringing);
  bob.decline();
  EXPECT_EQ(alice.calls(), has_sessions(alice) && GetParam().lost == Control::disconnect ? 1U : 0U);
  await_no_call(alice);
  EXPECT_EQ(alice.refusal(), "480/110");
}

TEST_P(EveryPairing, ForcedCallIsAnsweredAtOnceAndReplacesTheCalleesSession) {
  auto& alice = add_caller();
  auto& bob = add_callee("bob", answers_by_hand);
  alice.call(bob, {.commencement = Commencement::forced});
  await_call(alice, bob, {&bob});
  EXPECT_TRUE(bob.last<IncomingCall>().forced);
  EXPECT_EQ(bob.count<SessionClosed>(), has_sessions(bob) ? 1U : 0U);
  talk_and_part(bob, alice);
}

TEST_P(EveryPairing, EitherPartyHoldsAndResumes) {
  auto& alice = add_caller();
  auto& bob = add_callee("bob");
  alice.call(bob, full_duplex);
  await_call(alice, bob);
  for (const auto& pair : {std::pair(&alice, &bob), std::pair(&bob, &alice)}) {
    User& holder = *pair.first;
    User& held = *pair.second;
    holder.hold();
    await("the call is held", [&] { return !held.may_speak(); });
    EXPECT_TRUE(holder.last<HoldChanged>().by_us && held.last<HoldChanged>().by_peer);
    holder.resume();
    expect_conversation(alice, bob);
  }
  alice.hold();
  bob.hang_up();
}

TEST_P(EveryPairing, CallToAnAliasGoesToItsHolder) {
  auto& alice = add_caller();
  auto& bob = add_desk_holder("bob");
  must(alice.engine().call(desk));
  await_call(alice, bob);
  EXPECT_EQ(alice.last<client::AliasResolved>().user, bob.id());
  EXPECT_THAT(ladder(alice), testing::Contains(has_sessions(alice) ? "< 300 REFER" : "< 300 INVITE"));
  talk_and_part(alice, bob);
}

TEST_P(EveryPairing, PolicyRefusesWithTheSameWarnings) {
  auto& alice = add_caller(restricted_alice());
  auto& bob = add_callee(ProfileDocument{.name = "bob", .incoming_list = {"carol"}});
  const auto refusal_of = [&](const McpttId& callee, const client::CallOptions& options) {
    alice.call(callee, options);
    await_no_call(alice);
    return alice.refusal();
  };
  EXPECT_EQ(refusal_of(id_of("carol"), {}), "403/144");
  EXPECT_EQ(refusal_of(bob.id(), {.commencement = Commencement::forced}), "403/143");
  EXPECT_EQ(refusal_of(bob.id(), {}), "403/159");
  server.provision({"alice"});
  // What another server refuses comes after the REFER's 200, in a Disconnect, and that has no status.
  const bool by_disconnect =
      (server.layout() == Layout::roles || server.layout() == Layout::partner) && has_sessions(alice);
  EXPECT_EQ(refusal_of(id_of("nobody"), {}), by_disconnect ? "480" : "404");
  EXPECT_EQ(bob.count<IncomingCall>(), 0U);
  if (by_disconnect) return;
  EXPECT_THAT(ladder(alice), testing::Contains(has_sessions(alice) ? "< 404 REFER" : "< 404 INVITE"));
}

TEST_P(EveryPairing, FirstToAnswerWinsAndTheLoserKeepsTheSession) {
  auto& alice = add_caller();
  auto& bob = add_callee("bob");
  auto& carol = add_callee("carol");
  must(alice.engine().call_first_to_answer({bob.id(), carol.id()}));
  await_ringing(bob);
  await_ringing(carol);
  carol.answer();
  await_call(alice, carol, {&carol});
  EXPECT_EQ(bob.calls(), 0U);
  EXPECT_EQ(bob.count<SessionClosed>(), 0U);
  EXPECT_EQ(carol.count<SessionClosed>(), has_sessions(carol) ? 1U : 0U);
  talk_and_part(carol, alice);
}

TEST_P(EveryPairing, FirstToAnswerRingsEveryHolderOfAnAlias) {
  auto& alice = add_caller();
  auto& bob = add_desk_holder("bob");
  auto& carol = add_desk_holder("carol");
  must(alice.engine().call_first_to_answer(desk));
  await_ringing(carol);
  EXPECT_EQ(bob.last<IncomingCall>().called_alias, desk);
  bob.answer();
  await_call(alice, bob, {&bob});
  EXPECT_EQ(carol.count<SessionClosed>(), 0U);
  talk_and_part(alice, bob);
}

TEST_P(EveryPairing, RemoteUserIsMadeToCall) {
  auto& alice = add_caller();
  auto& bob = add_callee("bob");
  auto& carol = add_callee("carol");
  act(carol.engine().request_remote_call(alice.id(), bob.id()));
  await_call(alice, bob);
  EXPECT_EQ(alice.last<client::RemoteCallStarted>().by, carol.id());
  EXPECT_EQ(outcomes(carol), success("bob"));
  talk_and_part(bob, alice);
}

TEST_P(EveryPairing, CallBackIsReturned) {
  auto& alice = add_caller();
  auto& bob = add_callee("bob");
  act(bob.engine().request_call_back(alice.id()));
  must(alice.engine().call_back(bob.id()));
  await_ringing(bob);
  bob.answer();
  await_call(alice, bob);
  EXPECT_EQ(bob.last<client::CallBackChanged>().state, client::CallBackState::none);
  EXPECT_TRUE(alice.engine().waiting_call_backs().empty());
  talk_and_part(alice, bob);
}

}  // namespace
}  // namespace mcptt::test
