// TS 24.379 11.1.1.3.1.1 steps 11c to 11e, with a scripted caller who may call only Bob.
#include "tests/services/redirection/redirection.hpp"

namespace mcptt::test {
namespace {

class Grants : public Redirection {
 protected:
  // Alice calls Bob, who answers.
  void begin() {
    alice = &add_scripted_user(restricted_alice());
    bob = &add_user(transferor("bob"));
    carol = &add_user("carol");
    alice->acknowledge(alice->ask(invite(*alice, "bob")));
    original = bob->newest_call();
  }
  void grant_transfer(const char* target) {
    act(bob->engine().transfer(original, id_of(target)));
    alice->reply(alice->take("MESSAGE"), 200);
  }
  void grant_forwarding(const char* target) {
    server.provision(forwarding("bob", "immediate", target));
    alice->acknowledge(alice->ask(invite(*alice, "bob")));
    alice->reply(alice->take("MESSAGE"), 200);
    server.provision(transferor("bob"));
  }
  // Bob consults Carol and asks for the transfer. Gives the dialog that Alice is to replace.
  std::string grant_announced_transfer() {
    must(bob->engine().consult(original, carol->id()));
    network.settle();
    act(bob->engine().complete_transfer(original, bob->newest_call()));
    const auto& request = alice->take("MESSAGE");
    alice->reply(request, 200);
    return request.body().info.value().replaces.value();
  }
  std::string call(const char* callee, const std::string& info, const std::string& replaces = {}) {
    const auto& response =
        alice->ask(invite(*alice, callee, replaces.empty() ? "" : "Replaces: " + replaces + "\r\n", info));
    alice->acknowledge(response);
    if (response.message.is_success()) alice->ask(alice->write_in_dialog(response, "BYE"));
    return response.code();
  }
  std::string carols_newest_dialog() {
    const auto answer = last_sent(*carol, "200 INVITE");
    return std::string(answer.message.call_id) + ";to-tag=" + std::string(answer.message.to.tag()) +
           ";from-tag=" + std::string(answer.message.from.tag());
  }

  Peer* alice = nullptr;
  User* bob = nullptr;
  User* carol = nullptr;
  client::CallId original{};
};

TEST_F(Grants, ForgedIndicationIsRefusedEvenForSomeoneOnTheList) {
  begin();
  for (const auto* callee : {"carol", "bob"}) {
    EXPECT_EQ(call(callee, as_transferred), "403/170");
    EXPECT_EQ(call(callee, as_forwarded), "403/173");
  }
}

TEST_F(Grants, EachIsUsedOnce) {
  begin();
  grant_transfer("carol");
  grant_forwarding("carol");
  EXPECT_EQ(call("carol", as_transferred), "200");
  EXPECT_EQ(call("carol", as_transferred), "403/170");
  EXPECT_EQ(call("carol", as_forwarded), "200");
  EXPECT_EQ(call("carol", as_forwarded), "403/173");
}

TEST_F(Grants, OneIsForItsCallerItsTargetAndItsKindAlone) {
  begin();
  auto& dave = add_scripted_user("dave");
  grant_transfer("carol");
  EXPECT_EQ(call("dave", as_transferred), "403/170");
  EXPECT_EQ(call("carol", as_forwarded), "403/173");
  EXPECT_EQ(call("carol", call_with("")), "403/144");
  EXPECT_EQ(dave.ask(invite(dave, "carol", {}, calling_user("alice") + as_transferred)).code(), "403/170");
  EXPECT_EQ(call("carol", as_transferred), "200");
}

TEST_F(Grants, EachExpires) {
  server.settings.calls.grant_lifetime = 10s;
  begin();
  grant_transfer("carol");
  grant_forwarding("carol");
  network.advance(9999ms);
  EXPECT_EQ(grants(), 2U);
  network.advance(1ms);
  EXPECT_EQ(call("carol", as_transferred), "403/170");
  EXPECT_EQ(call("carol", as_forwarded), "403/173");
}

TEST_F(Grants, OldestGivesWayAtTheLimit) {
  server.settings.limits.grants_per_user = 2;
  begin();
  for (const auto* target : {"dave", "carol", "erin", "erin"}) grant_transfer(target);
  EXPECT_EQ(grants(), 2U);
  EXPECT_EQ(call("dave", as_transferred), "403/170");
  EXPECT_EQ(call("carol", as_transferred), "200");
}

TEST_F(Grants, RequestThatItsRecipientRefusesLeavesNone) {
  begin();
  transfer(*bob, carol->id());
  alice->reply(alice->take("MESSAGE"), 603);
  EXPECT_EQ(refused(*bob), "603");
  EXPECT_EQ(call("carol", as_transferred), "403/170");
  EXPECT_EQ(bob->calls(), 1U);
}

TEST_F(Grants, ReplacesDisplacesOnlyTheDialogInTheGrant) {
  begin();
  auto& dave = add_user("dave");
  dave.call(*carol);
  const auto daves_call = carols_newest_dialog();
  EXPECT_EQ(call("bob", call_with(""), daves_call), "403/170");
  grant_transfer("carol");
  EXPECT_EQ(call("carol", as_transferred, daves_call), "403/170");

  const auto consultation = grant_announced_transfer();
  EXPECT_EQ(call("carol", as_transferred, daves_call), "403/170");
  EXPECT_EQ(call("carol", as_transferred, "nonsense"), "403/170");
  EXPECT_EQ(call("carol", call_with(""), consultation), "403/170");
  EXPECT_EQ(carol->calls(), 2U);
  EXPECT_EQ(call("carol", as_transferred, consultation), "200");  // though Carol is at her limit
  EXPECT_EQ(bob->calls(), 1U);
  EXPECT_EQ(dave.calls(), 1U);
}

TEST_F(Grants, ReplacesOfACallThatIsOverGets481) {
  begin();
  const auto consultation = grant_announced_transfer();
  carol->hang_up();
  EXPECT_EQ(call("carol", as_transferred, consultation), "481");
  EXPECT_EQ(bob->calls(), 1U);
}

TEST_F(Grants, TransferorCannotNameSomeoneElsesCallWithTheTarget) {
  begin();
  bob->call(*carol);
  const auto bobs_call = element("replaces-header-value", carols_newest_dialog());
  auto& dave = add_scripted_user(transferor("dave"));
  auto& erin = add_user("erin");
  dave.acknowledge(dave.ask(invite(dave, "erin")));
  EXPECT_EQ(dave.ask(message(dave, "erin", transfer_to("carol", bobs_call))).code(), "403/170");
  EXPECT_EQ(erin.calls() + carol->calls(), 2U);
  EXPECT_EQ(grants(), 0U);
}

TEST_F(Grants, ForwardingListsOfAPlainCallDoNotReachTheCallee) {
  begin();
  EXPECT_EQ(call("bob", call_with(element("forwarding-immediate-list", entry_of("chief")))), "200");
  EXPECT_THAT(last_received(*bob, "INVITE").text, Not(HasSubstr("chief")));
}

TEST_F(Grants, TargetsOwnRulesDoNotApply) {
  begin();
  server.provision({.name = "carol", .permissions = {}, .incoming_list = {"bob"}});
  grant_transfer("carol");
  grant_forwarding("carol");
  EXPECT_EQ(call("carol", as_transferred), "200");
  EXPECT_EQ(call("carol", as_forwarded), "200");
}

TEST_F(Grants, TargetsOwnRulesApplyWhenEveryCallIsScreened) {
  server.settings.calls.screen_every_call = true;
  begin();
  server.provision({.name = "carol", .incoming_list = {"bob"}});
  grant_transfer("carol");
  EXPECT_EQ(call("carol", as_transferred), "403/159");
  server.provision({.name = "carol", .permissions = {}});
  grant_forwarding("carol");
  EXPECT_EQ(call("carol", as_forwarded), "403/127");
}

TEST_F(Grants, RefusedSecondRequestLeavesTheFirstStanding) {
  begin();
  grant_transfer("carol");
  transfer(*bob, carol->id());
  alice->reply(alice->take("MESSAGE"), 486);
  EXPECT_EQ(call("carol", as_transferred), "200");
}

TEST_F(Grants, ForwardingByHandThatTheCallerRefusesLeavesTheCallRinging) {
  auto& caller = add_scripted_user("alice");
  auto& callee = add_user(by_hand("bob"), answers_by_hand);
  caller.ask(invite(caller, "bob"));
  forward(callee, id_of("carol"));
  caller.reply(caller.take("MESSAGE"), 403);
  network.advance(10s);
  callee.answer();
  EXPECT_EQ(caller.take_all(), Kinds{"200 INVITE"});
}

TEST_F(Grants, EmergencyToAPreconfiguredRecipientFollowsTheirForwarding) {
  auto profile = allowed("alice", {"allow-emergency-private-call"});
  profile.private_call = element("EmergencyCall", element("MCPTTPrivateRecipient", entry_of("bob")));
  auto& caller = add_user(profile);
  add_user(forwarding("bob", "immediate", "carol"));
  auto& target = add_user("carol");
  caller.call(target, {.emergency = true});
  EXPECT_EQ(caller.refusal(), "403");
  caller.call(id_of("bob"), {.emergency = true});
  EXPECT_TRUE(target.last<IncomingCall>().emergency);
}

}  // namespace
}  // namespace mcptt::test
