// What only two systems together can show. The other services run in this layout too; see
// tests/CMakeLists.txt.
#include "tests/services/emergency/emergency.hpp"
#include "tests/services/first_to_answer/first_to_answer.hpp"
#include "tests/services/partners/partners.hpp"

namespace mcptt::test {
namespace {

enum class Announcement : std::uint8_t { none, released_first, replaced };

class PartnerTransfer : public TwoSystems, public testing::WithParamInterface<Announcement> {
 protected:
  // Neither Alice's list nor the target's allows the new call, so only the transfer can.
  void transfer_alice(const std::string& transferor_name, const std::string& target_name) {
    auto& alice = add_user({.name = "alice", .call_list = {transferor_name}});
    auto& middle = add_user(transferor(transferor_name));
    auto& target = add_user({.name = target_name, .incoming_list = {transferor_name}});
    alice.call(middle);
    const auto original = middle.newest_call();
    if (GetParam() == Announcement::none) {
      transfer(middle, target.id());
    } else {
      must(middle.engine().consult(original, target.id()));
      network.settle();
      expect_speech(middle, target);
      act(middle.engine().complete_transfer(original, middle.newest_call(),
                                            GetParam() == Announcement::released_first));
    }
    EXPECT_EQ(outcomes(middle), success(target_name));
    EXPECT_TRUE(target.last<IncomingCall>().transferred);
    EXPECT_EQ(target.last<IncomingCall>().replaces.has_value(), GetParam() == Announcement::replaced);
    EXPECT_EQ(middle.calls(), 0U);
    EXPECT_EQ(alice.calls() + target.calls(), 2U);
    expect_speech(alice, target);
    alice.hang_up();

    alice.call(target);
    EXPECT_EQ(alice.refusal(), "403/144");
    expect_nothing_left();
  }
};

// TS 23.379 10.7.6.2.3
TEST_P(PartnerTransfer, TargetIsInThePartnerSystem) { transfer_alice("bob", abroad("carol")); }

// TS 23.379 10.7.6.2.4
TEST_P(PartnerTransfer, TransferorIsInThePartnerSystem) { transfer_alice(abroad("carol"), "bob"); }

INSTANTIATE_TEST_SUITE_P(Flows, PartnerTransfer,
                         testing::Values(Announcement::none, Announcement::released_first,
                                         Announcement::replaced));

TEST_F(TwoSystems, TransferToThePartnersAliasNeedsThatAliasInTheListAndTheCallToIt) {
  const auto their_desk = FunctionalAlias::parse(abroad("desk")).value();
  auto profile = allowed("bob", {"allow-call-transfer"});
  profile.extensions = element("AllowedFunctionalAliasesForCallTransfer", entry_of(their_desk.str()));
  auto& alice = add_user(restricted_alice());
  auto& bob = add_user(profile);
  auto& carol = add_holder_of(their_desk.str(), {abroad("carol")});
  auto& dave = add_user({abroad("dave")});
  alice.call(bob);
  const auto original = bob.newest_call();
  const auto consult = [&](const client::Target& target) {
    must(bob.engine().consult(original, target));
    network.settle();
    act(bob.engine().complete_transfer(original, bob.newest_call()));
  };
  consult(dave.id());
  EXPECT_EQ(refused(bob), "403/170");
  bob.hang_up();
  consult(their_desk);
  EXPECT_TRUE(carol.last<IncomingCall>().replaces);
  EXPECT_EQ(alice.last<Connected>().peer, carol.id());
}

TEST_F(TwoSystems, FirstToAnswerRingsInBothAndEitherMayWin) {
  auto& alice = add_user(dispatcher());
  auto& bob = add_user("bob");
  auto& carol = add_user({abroad("carol")});
  for (const auto& [winner, loser] : {std::pair(&bob, &carol), std::pair(&carol, &bob)}) {
    must(alice.engine().call_first_to_answer({bob.id(), carol.id(), id_of(in_third_system("eve"))}));
    network.settle();
    EXPECT_TRUE(loser->last<IncomingCall>().first_to_answer);
    winner->answer();
    EXPECT_EQ(alice.last<Connected>().peer, winner->id());
    EXPECT_EQ(loser->calls(), 0U);
    expect_speech(alice, *winner);
    alice.hang_up();
  }
  expect_nothing_left();
}

TEST_F(TwoSystems, AliasesAreCalledAndShownInBothDirections) {
  const auto ours = FunctionalAlias::parse(uri_of("desk")).value();
  const auto theirs = FunctionalAlias::parse(abroad("desk")).value();
  auto& alice = add_holder_of(ours.str(), dispatcher());
  auto& carol = add_holder_of(theirs.str(), dispatcher(abroad("carol").c_str()));
  for (const auto& [caller, own, callee, called] :
       {std::tuple(&alice, ours, &carol, theirs), std::tuple(&carol, theirs, &alice, ours)}) {
    for (const bool first_to_answer : {false, true}) {
      callee->forget_events();
      auto& engine = caller->engine();
      must(first_to_answer ? engine.call_first_to_answer(called, {.as_alias = own})
                           : engine.call(called, {.as_alias = own}));
      network.settle();
      EXPECT_EQ(callee->last<IncomingCall>().called_alias, called);
      EXPECT_EQ(callee->last<IncomingCall>().callers_alias, own);
      caller->hang_up();
    }
  }
  expect_nothing_left();
}

TEST_F(TwoSystems, PartnersAliasPassesTheCallListOnlyOnceAfterIts300) {
  auto& alice = add_scripted_user(restricted_alice());
  auto& carol = add_holder_of(abroad("desk"), {abroad("carol")});
  const auto claim = call_with(element("called-functional-alias-URI", abroad("desk")));
  EXPECT_EQ(alice.ask(invite(alice, abroad("carol"), {}, claim)).code(), "403/144");
  const auto to_alias = call_with(element("call-to-functional-alias-ind", "true"));
  EXPECT_EQ(alice.ask(invite(alice, abroad("desk"), {}, to_alias)).code(), "300");
  EXPECT_EQ(alice.ask(invite(alice, abroad("dave"), {}, claim)).code(), "403/144");
  EXPECT_EQ(alice.ask(invite(alice, abroad("carol"), {}, claim)).code(), "200");
  EXPECT_EQ(alice.ask(invite(alice, abroad("carol"), {}, claim)).code(), "403/144");
  EXPECT_EQ(carol.count<IncomingCall>(), 1U);
}

TEST_F(TwoSystems, EachSystemRulesOnItsOwnUsersEmergency) {
  server.configure_service(emergency_service());
  auto& alice = add_user("alice");
  auto& carol = add_user({abroad("carol")});
  alice.call(carol);
  act(carol.engine().raise_emergency(carol.newest_call()));
  EXPECT_EQ(carol.count<client::ChangeRefused>(), 1U);
  EXPECT_EQ(alice.engine().emergency_with(carol.id()), client::EmergencyStates{});

  server.provision(responder(abroad("carol").c_str()));
  act(carol.engine().raise_emergency(carol.newest_call()));
  EXPECT_EQ(last_received(alice, "INVITE").header("Resource-Priority"), "mcpttp.15");
  carol.press();
  EXPECT_EQ(alice.last<media::FloorRevoked>().cause, media::RevokeCause::preempted);
  alice.hang_up();
  alice.call(carol);
  EXPECT_TRUE(carol.last<IncomingCall>().emergency);
}

TEST_F(TwoSystems, ForwardingBackAndForthEnds) {
  auto& alice = add_user("alice");
  server.provision(forwarding("bob", "immediate", abroad("carol")));
  server.provision(forwarding(abroad("carol"), "immediate", "bob"));
  alice.call(id_of("bob"));
  EXPECT_EQ(alice.refusal(), "403/174");
  expect_nothing_left();
}

TEST_F(TwoSystems, DomainThatEachRoutesToTheOtherEndsAtTheFirstHop) {
  server.settings.partners = {peer_at("192.0.2.2", "mcptt.third.example")};
  server.adjust_second = [](config::Settings& settings) {
    settings.partners.front() = peer_at("192.0.2.1", "mcptt.third.example");
  };
  auto& alice = add_user(allowed("alice", {"allow-request-private-call-call-back"}));
  network.forget_packets();
  alice.call(id_of(in_third_system("eve")));
  EXPECT_EQ(alice.refusal(), "403/100");
  act(alice.engine().request_call_back(id_of(in_third_system("eve"))));
  EXPECT_EQ(refused(alice), "403/100");
  EXPECT_EQ(ladder(address("192.0.2.2:5060").host),
            (Kinds{"< INVITE", "> 403 INVITE", "< ACK", "< MESSAGE", "> 403 MESSAGE"}));
  expect_nothing_left();
}

TEST_F(TwoSystems, DeadPartnerFailsEveryRequestWithinTheTransactionTimeout) {
  auto& alice = add_user(allowed("alice", {"allow-request-private-call-call-back"}));
  server.stop_second();
  alice.call(id_of(abroad("carol")));
  must(alice.engine().call(FunctionalAlias::parse(abroad("desk")).value()));
  act(alice.engine().request_call_back(id_of(abroad("carol"))));
  network.advance(32s);
  ASSERT_EQ(alice.count<client::CallFailed>(), 2U);
  for (const auto& failed : alice.all<client::CallFailed>()) EXPECT_EQ(failed.refusal.status, 408);
  EXPECT_EQ(refused(alice), "408");
  EXPECT_THAT(server.log().with("could not be reached"), Not(testing::IsEmpty()));
  expect_nothing_left();
}

TEST_F(TwoSystems, CallsEndWhenThePartnerDiesInThem) {
  server.settings.limits.calls_per_user = 0;
  auto& alice = add_user("alice", [](auto& settings) { settings.max_calls = 3; });
  add_user({abroad("carol")}).call(alice);
  alice.call(add_user({abroad("dave")}), {.floor_control = false});
  alice.call(add_user({abroad("erin")}), ringing);
  server.stop_second();
  network.advance(32s);
  EXPECT_EQ(alice.refusal(), "408");
  EXPECT_EQ(alice.calls(), 2U);
  network.advance(28s);
  EXPECT_EQ(alice.calls(), 0U);
  expect_nothing_left();
}

TEST_F(TwoSystems, AliasThatMayBeCalledOnlyByOthersHoldsAcrossThem) {
  const auto ours = FunctionalAlias::parse(uri_of("desk")).value();
  const auto theirs = FunctionalAlias::parse(abroad("desk")).value();
  auto& alice = add_holder_of(ours.str(), {"alice"});
  add_holder_of(theirs.str(), {abroad("carol")},
                element("ListOfAllowedFAsToBeCalledFrom", entry_of(ours.str())));
  for (const auto& shown : {std::optional<FunctionalAlias>(), std::optional(ours)}) {
    must(alice.engine().call(theirs, {.as_alias = shown}));
    network.settle();
  }
  EXPECT_EQ(alice.refusal(), "403/172");
  EXPECT_EQ(alice.count<Connected>(), 1U);
}

TEST_F(TwoSystems, CallsThatSharePortsOnBothSidesStayApartUntilThePairsRunOut) {
  server.settings.media.port_groups = 2;
  std::vector<std::pair<User*, User*>> calls;
  for (int i = 0; i < 5; ++i) {
    const auto name = "u" + std::to_string(i);
    calls.emplace_back(&add_user({name}), &add_user({abroad(name)}));
    calls.back().first->call(*calls.back().second);
  }
  std::erase_if(calls, [](const auto& call) { return call.first->refusal() == "500"; });
  EXPECT_THAT(calls.size(), testing::AllOf(testing::Ge(2U), testing::Le(4U)));
  for (const auto& [caller, callee] : calls) expect_speech(*caller, *callee);
  for (const auto& [caller, callee] : calls) EXPECT_EQ(callee->heard().size(), 3U);
}

}  // namespace
}  // namespace mcptt::test
