// TS 23.379 10.7.6.2.1 and 10.7.6.2.2
#include "tests/services/redirection/redirection.hpp"

namespace mcptt::test {
namespace {

// Alice is in a call with Bob, who may transfer her.
class Transfer : public Redirection {
 protected:
  void SetUp() override {
    alice.call(bob, {.floor_control = false});
    original = bob.newest_call();
    network.forget_packets();
  }
  void consult(const client::Target& target) {
    must(bob.engine().consult(original, target));
    network.settle();
  }
  void complete(bool release_consultation = false) {
    act(bob.engine().complete_transfer(original, bob.newest_call(), release_consultation));
  }
  void expect_alice_to_be_with(User& other) {
    EXPECT_EQ(alice.calls(), 1U);
    EXPECT_EQ(other.calls(), 1U);
    EXPECT_EQ(server.controlled_calls(), 1U);
    other.forget_events();
    const auto said = alice.talk(60ms);
    EXPECT_EQ(said.size(), 3U);
    EXPECT_EQ(other.heard(), said);
  }

  User& alice = add_user(restricted_alice());
  User& bob = add_user(transferor("bob"));
  User& carol = add_user("carol");
  client::CallId original{};
};

TEST_F(Transfer, UnannouncedFollowsTheFlow) {
  transfer(bob, carol.id());
  EXPECT_EQ(ladder(bob),
            (Kinds{"> MESSAGE", "< 200 MESSAGE", "< MESSAGE", "> 200 MESSAGE", "> BYE", "< 200 BYE"}));
  EXPECT_EQ(ladder(alice), (Kinds{"< MESSAGE", "> 200 MESSAGE", "> INVITE", "< 100 INVITE", "< 200 INVITE",
                                  "> ACK", "> MESSAGE", "< 200 MESSAGE", "< BYE", "> 200 BYE"}));
  EXPECT_EQ(ladder(carol), (Kinds{"< INVITE", "> 200 INVITE", "< ACK"}));
  EXPECT_TRUE(
      carries(last_received(alice, "MESSAGE"), {calling_user("bob") + called_party("carol"),
                                                element("request-type", "transfer-private-call-request")}));
  EXPECT_TRUE(
      carries(last_received(carol, "INVITE"), {calling_user("alice"), element("call-transfer-ind", "true")}));
  EXPECT_EQ(alice.last<client::CallTransferred>().by, bob.id());
  EXPECT_EQ(outcomes(bob), success("carol"));
  expect_alice_to_be_with(carol);
  alice.hang_up();
  expect_nothing_left();
}

TEST_F(Transfer, AnnouncedWithReplacesFollowsTheFlow) {
  consult(carol.id());
  EXPECT_TRUE(alice.last<client::HoldChanged>().by_peer);
  const auto consultation = carol.newest_call();
  const auto answer = last_sent(carol, "200 INVITE");
  EXPECT_TRUE(carries(last_received(carol, "INVITE"), {element("transfer-announced-ind", "true")}));
  complete();

  EXPECT_EQ(ladder(alice), (Kinds{"< INVITE", "> 200 INVITE", "< ACK", "< MESSAGE", "> 200 MESSAGE",
                                  "> INVITE", "< 100 INVITE", "< 200 INVITE", "> ACK", "> MESSAGE",
                                  "< 200 MESSAGE", "< BYE", "> 200 BYE"}));
  EXPECT_EQ(ladder(carol), (Kinds{"< INVITE", "> 200 INVITE", "< ACK", "< INVITE", "> 200 INVITE", "> BYE",
                                  "< ACK", "< 200 BYE"}));
  EXPECT_EQ(last_received(carol, "INVITE").header("Replaces"),
            std::string(answer.message.call_id) + ";to-tag=" + std::string(answer.message.to.tag()) +
                ";from-tag=" + std::string(answer.message.from.tag()));
  EXPECT_EQ(carol.last<IncomingCall>().replaces, consultation);
  EXPECT_EQ(bob.calls(), 0U);
  expect_alice_to_be_with(carol);
  alice.hang_up();
  expect_nothing_left();
}

TEST_F(Transfer, AnnouncedWithTheConsultationReleasedFirstFollowsTheFlow) {
  consult(carol.id());
  network.forget_packets();
  complete(true);
  EXPECT_EQ(ladder(bob), (Kinds{"> BYE", "> MESSAGE", "< 200 BYE", "< 200 MESSAGE", "< MESSAGE",
                                "> 200 MESSAGE", "> BYE", "< 200 BYE"}));
  EXPECT_EQ(ladder(carol), (Kinds{"< BYE", "> 200 BYE", "< INVITE", "> 200 INVITE", "< ACK"}));
  EXPECT_EQ(last_received(carol, "INVITE").header("Replaces"), "");
  expect_alice_to_be_with(carol);
}

TEST_F(Transfer, CallerMayTransferTheCallee) {
  server.provision(transferor("alice"));
  transfer(alice, carol.id());
  EXPECT_EQ(carol.last<Connected>().peer, bob.id());
  EXPECT_EQ(alice.calls(), 0U);
}

TEST_F(Transfer, AliasGoesToItsHolder) {
  auto& dave = add_holder({"dave"});
  transfer(bob, desk);
  EXPECT_EQ(outcomes(bob), success("dave"));
  expect_alice_to_be_with(dave);
}

TEST_F(Transfer, AliasThatTheTransferorAlsoHoldsGoesToAnotherHolder) {
  auto& dave = add_holder(transferor("dave"));
  auto& second_holder = add_holder({"carol"});
  bob.hang_up();
  dave.call(alice);
  transfer(dave, desk);
  EXPECT_EQ(alice.last<Connected>().peer, second_holder.id());
}

TEST_F(Transfer, AnnouncedToAnAliasGoesToTheHolderWhoWasConsulted) {
  auto profile = allowed("bob", {"allow-call-transfer"});
  profile.extensions = element("AllowedFunctionalAliasesForCallTransfer", entry_of("desk"));
  server.provision(profile);
  auto& dave = add_holder({"dave"});
  add_holder({"carol"});
  consult(desk);
  // From now on Carol has held it longest.
  dave.engine().deactivate_alias(desk);
  network.settle();
  dave.engine().activate_alias(desk);
  network.settle();
  complete();
  EXPECT_TRUE(dave.last<IncomingCall>().replaces);
  expect_alice_to_be_with(dave);
}

TEST_F(Transfer, AnnouncedToAnAliasMayReleaseTheConsultationFirst) {
  auto& dave = add_holder({"dave"});
  consult(desk);
  complete(true);
  expect_alice_to_be_with(dave);
}

TEST_F(Transfer, OlderOrderEndsTheOldCallFirst) {
  auto& dave = add_user("dave", [](auto& settings) { settings.end_call_before_transfer = true; });
  alice.hang_up();
  dave.call(bob);
  network.forget_packets();
  transfer(bob, carol.id());
  EXPECT_EQ(ladder(dave), (Kinds{"< MESSAGE", "> 200 MESSAGE", "> BYE", "> INVITE", "< 200 BYE",
                                 "< 100 INVITE", "< 200 INVITE", "> ACK", "> MESSAGE", "< 200 MESSAGE"}));
  EXPECT_EQ(outcomes(bob), success("carol"));
  EXPECT_EQ(bob.calls(), 0U);
}

TEST_F(Transfer, TransferorMayHangUpWhileTheTargetRings) {
  auto& dave = add_user("dave", answers_by_hand);
  transfer(bob, dave.id());
  bob.hang_up();
  dave.answer();
  EXPECT_EQ(outcomes(bob), success("dave"));
  expect_alice_to_be_with(dave);
}

TEST_F(Transfer, NeedsThePermissionWhateverElseIsAllowed) {
  auto profile = allowed("bob", {"allow-call-transfer-to-any-user"});
  profile.extensions = element("AllowedMCPTTIdsForCallTransfer", entry_of("carol"));
  server.provision(profile);
  transfer(bob, carol.id());
  EXPECT_EQ(refused(bob), "403/170");
  EXPECT_EQ(ladder(alice), Kinds{});
  expect_alice_to_be_with(bob);
}

TEST_F(Transfer, WithoutAnyUserTheListForThatKindOfTargetDecides) {
  add_holder({"dave"});
  const auto answer = [&](const std::string& lists, const client::Target& target) {
    auto profile = allowed("bob", {"allow-call-transfer"});
    profile.extensions = lists;
    server.provision(profile);
    bob.forget_events();
    transfer(bob, target);
    auto code = refused(bob);
    if (code == "none") {
      alice.hang_up();
      alice.call(bob, {.floor_control = false});
    }
    expect_alice_to_be_with(bob);
    return code;
  };
  const auto users = [](const char* name) {
    return element("AllowedMCPTTIdsForCallTransfer", entry_of(name));
  };
  const auto aliases = [](const char* name) {
    return element("AllowedFunctionalAliasesForCallTransfer", entry_of(name));
  };
  EXPECT_EQ(answer("", carol.id()), "403/170");
  EXPECT_EQ(answer("", desk), "403/170");
  EXPECT_EQ(answer(users("dave") + aliases("carol"), carol.id()), "403/170");
  EXPECT_EQ(answer(users("dave") + users("desk") + aliases("other"), desk), "403/170");
  EXPECT_EQ(answer(users("carol"), carol.id()), "none");
  EXPECT_EQ(answer(aliases("desk"), desk), "none");
}

TEST_F(Transfer, AliasThatNobodyHoldsIsRefused) {
  transfer(bob, desk);
  EXPECT_EQ(refused(bob), "403/145");
  expect_alice_to_be_with(bob);
}

TEST_F(Transfer, OnlySomeoneInAnAnsweredCallWithTheUserMayAsk) {
  auto& dave = add_scripted_user(transferor("dave"));
  EXPECT_EQ(dave.ask(message(dave, "alice", calling_user("bob") + transfer_to("carol"))).code(), "403/170");
  dave.ask(invite(dave, "carol", "Answer-Mode: Manual\r\n"));
  EXPECT_EQ(dave.ask(message(dave, "carol", transfer_to("alice"))).code(), "403/170");
  EXPECT_EQ(ladder(alice), Kinds{});
  EXPECT_EQ(grants(), 0U);
}

TEST_F(Transfer, OriginalCallSurvivesATargetWhoDeclinesOrNeverAnswers) {
  auto& dave = add_user("dave", answers_by_hand);
  transfer(bob, dave.id());
  EXPECT_EQ(outcomes(bob), Kinds{});
  dave.decline();
  EXPECT_EQ(outcomes(bob), failure("dave"));
  expect_alice_to_be_with(bob);

  transfer(bob, dave.id());
  network.advance(60s);
  EXPECT_EQ(outcomes(bob), failure("dave"));
  expect_alice_to_be_with(bob);
}

TEST_F(Transfer, OriginalCallSurvivesATargetWhoIsUnknownOrIsTheTransferredUser) {
  for (const auto* target : {"nobody", "alice"}) {
    transfer(bob, id_of(target));
    EXPECT_EQ(outcomes(bob), failure(target));
    expect_alice_to_be_with(bob);
  }
}

TEST_F(Transfer, BothCallsSurviveARefusedAnnouncedTransfer) {
  consult(carol.id());
  server.provision(allowed("bob", {"allow-call-transfer"}));
  complete();
  EXPECT_EQ(refused(bob), "403/170");
  EXPECT_EQ(bob.calls(), 2U);
  bob.hang_up();
  bob.resume();
  expect_alice_to_be_with(bob);
}

TEST_F(Transfer, SecondRequestIsRefusedAndTheFirstStillCompletes) {
  auto& dave = add_user("dave", answers_by_hand);
  transfer(bob, dave.id());
  transfer(bob, carol.id());
  EXPECT_EQ(refused(bob), "486");
  dave.answer();
  EXPECT_EQ(grants(), 0U);
  expect_alice_to_be_with(dave);
}

TEST_F(Transfer, ForcedCallStaysForcedIfTheTransferredUserMayForce) {
  auto& dave = add_user("dave", answers_by_hand);
  auto forceful = transferor("bob");
  forceful.permissions.insert("allow-force-auto-answer");
  server.provision(forceful);
  bob.hang_up();
  bob.call(alice, {.commencement = Commencement::forced});
  transfer(bob, dave.id());
  EXPECT_TRUE(dave.last<IncomingCall>().ringing);
  dave.decline();

  server.provision(allowed("alice", {"allow-force-auto-answer"}));
  transfer(bob, dave.id());
  EXPECT_EQ(last_received(dave, "INVITE").header("Priv-Answer-Mode"), "Auto");
}

TEST_F(Transfer, GoesOnThroughForwardingThoughTheTransferredUserIsAtTheLimitOfCalls) {
  add_user("dave").call(alice);
  server.provision(forwarding("erin", "immediate", "carol"));
  transfer(bob, id_of("erin"));
  EXPECT_EQ(outcomes(bob), success("erin"));
  EXPECT_EQ(alice.last<Connected>().peer, carol.id());
  EXPECT_EQ(alice.calls(), 2U);
}

TEST_F(Transfer, ReachesTheDevicesThatAreInTheCalls) {
  consult(carol.id());
  const std::vector others{&add_user(restricted_alice()), &add_user(transferor("bob")), &add_user("carol")};
  network.forget_packets();
  complete();
  for (auto* other : others) EXPECT_EQ(ladder(*other), Kinds{});
  expect_alice_to_be_with(carol);
}

TEST_F(Transfer, IsNotPassedToAnotherDeviceWhenTheOneInTheCallIsOutOfReach) {
  auto& daves_other = add_user("dave");
  auto& dave = add_scripted_user("dave", Protocol::tcp);
  dave.acknowledge(dave.ask(invite(dave, "bob")));
  dave.disconnect();
  network.forget_packets();
  transfer(bob, carol.id());
  EXPECT_EQ(refused(bob), "480");
  EXPECT_EQ(ladder(daves_other), Kinds{});
}

}  // namespace
}  // namespace mcptt::test
