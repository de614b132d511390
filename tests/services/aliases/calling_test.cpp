// TS 23.379 10.7.2.2.1 steps 4 to 8: calls to and from functional aliases.
#include "tests/services/aliases/aliases.hpp"

namespace mcptt::test {
namespace {

using client::IncomingCall;
using policy::AliasSelection;

class AliasCall : public Aliases {
 protected:
  // Who answered, or the refusal. The call is left up if `stay`.
  std::string dial(User& caller, const FunctionalAlias& alias, const client::CallOptions& options = {},
                   bool stay = false) {
    caller.forget_events();
    must(caller.engine().call(alias, options));
    network.settle();
    if (caller.count<client::Connected>() == 0) return caller.refusal();
    if (!stay) caller.hang_up();
    const std::string uri = caller.last<client::Connected>().peer.str();
    return uri.substr(4, uri.find('@') - 4);
  }
  static ProfileDocument confined(ProfileDocument profile) {
    profile.call_list = {"dave"};
    return profile;
  }
  static std::string with_extension(std::string_view name, std::string_view value) {
    return fmt::format("<session-type>private</session-type><anyExt><{0}>{1}</{0}></anyExt>", name, value);
  }
};

TEST_F(AliasCall, ClientCallsAgainAfterThe300AndSoPassesItsCallList) {
  auto& alice = add_user(confined({"alice"}));
  auto& bob = add_holder(holder("bob"));
  network.forget_packets();
  EXPECT_EQ(dial(alice, desk, {}, true), "bob");
  EXPECT_EQ(alice.last<client::AliasResolved>().user, bob.id());
  EXPECT_EQ(bob.last<IncomingCall>().called_alias, desk);
  EXPECT_THAT(ladder(alice), testing::Contains("< 300 INVITE"));
  const auto said = alice.talk(100ms);
  EXPECT_EQ(said.size(), 5U);
  EXPECT_EQ(bob.heard(), said);
  alice.hang_up();
  EXPECT_THAT(server.last_call(), HasSubstr("alias=" + desk.str()));
  expect_nothing_left();
}

TEST_F(AliasCall, The300NamesTheHolderInItsBodyAndRingsNobody) {
  auto& alice = add_scripted_user("alice");
  auto& bob = add_holder(holder("bob"));
  const Sip& response =
      alice.ask(invite(alice, "desk", {}, with_extension("call-to-functional-alias-ind", "true")));
  EXPECT_EQ(response.code(), "300");
  EXPECT_NE(response.header("Contact"), "");
  EXPECT_THAT(response.text,
              HasSubstr(R"(<mcptt-request-uri type="Normal"><mcpttURI>)" + uri_of("bob") + "</mcpttURI>"));
  EXPECT_EQ(bob.count<IncomingCall>(), 0U);
}

TEST_F(AliasCall, UnknownOrInactiveAliasOrOnlyOnesOwnGets145) {
  auto& alice = add_holder(holder("alice"));
  EXPECT_EQ(dial(alice, alias_of("chief")), "403/145");
  EXPECT_EQ(dial(alice, medic), "403/145");
  EXPECT_EQ(dial(alice, desk), "403/145");
  expect_nothing_left();
}

TEST_F(AliasCall, CalledAliasCountsOnlyWhileTheCalleeHoldsIt) {
  NOT_IN_LAYOUT(partner, "a partner's alias counts only after its 300");
  auto& alice = add_scripted_user(confined({"alice"}));
  auto& bob = add_scripted_user(holder("bob"));
  auto& dave = add_scripted_user("dave");
  add_holder(holder("carol"));
  const auto claim = with_extension("called-functional-alias-URI", uri_of("desk"));
  EXPECT_EQ(alice.ask(invite(alice, "bob", {}, claim)).code(), "403/144");
  alice.ask(invite(alice, "dave", {}, claim));
  EXPECT_THAT(dave.take("INVITE").text, Not(HasSubstr("desk")));

  publish_pidf(bob, pidf("bob", {"desk"}));
  alice.ask(invite(alice, "bob", {}, claim));
  EXPECT_THAT(
      bob.take("INVITE").text,
      HasSubstr(R"(<called-functional-alias-URI type="Normal"><mcpttURI>sip:desk@mcptt.example.org<)"));
  publish_pidf(bob, pidf("bob", {}), "Expires: 0\r\n");
  EXPECT_EQ(alice.ask(invite(alice, "bob", {}, claim)).code(), "403/144");
}

TEST_F(AliasCall, CallersAliasIsShownOnlyIfItIsActive) {
  NOT_IN_LAYOUT(partner, "Alice would hold an alias of the partner");
  auto& alice = add_holder(holder("alice"));
  auto& bob = add_scripted_user("bob");
  alice.call(id_of("bob"), {.as_alias = desk});
  EXPECT_THAT(bob.take("INVITE").text,
              HasSubstr(R"(<functional-alias-URI type="Normal"><mcpttURI>sip:desk@mcptt.example.org<)"));
  alice.call(id_of("bob"), {.as_alias = medic});
  EXPECT_THAT(bob.take("INVITE").text, Not(HasSubstr("functional-alias-URI")));
}

TEST_F(AliasCall, AliasThatMayCallOnlyOthersGets171) {
  NOT_IN_LAYOUT(partner, "Alice would hold an alias of the partner");
  const auto limit = "<ListOfAllowedFAsToCall>" + entries({"medic"}) + "</ListOfAllowedFAsToCall>";
  auto& alice = add_holder(holder("alice", nullptr, limit));
  auto& bob = add_holder(holder("bob"));
  activate(bob, medic);
  EXPECT_EQ(dial(alice, desk, {.as_alias = desk}), "403/171");
  EXPECT_EQ(dial(alice, medic, {.as_alias = desk}), "bob");
  EXPECT_EQ(bob.last<IncomingCall>().callers_alias, desk);
}

TEST_F(AliasCall, AliasThatMayBeCalledOnlyByOthersGives172) {
  NOT_IN_LAYOUT(partner, "Alice would hold an alias of the partner");
  const auto limit =
      "<ListOfAllowedFAsToBeCalledFrom>" + entries({"medic"}) + "</ListOfAllowedFAsToBeCalledFrom>";
  auto& alice = add_user(holder("alice", "allow-request-first-to-answer-call"));
  add_holder(holder("bob", nullptr, limit));
  EXPECT_EQ(dial(alice, desk), "403/172");
  EXPECT_EQ(dial(alice, desk, {.as_alias = medic}), "403/172");
  alice.forget_events();
  must(alice.engine().call_first_to_answer(desk));
  network.settle();
  EXPECT_EQ(alice.refusal(), "403/172");
  activate(alice, medic);
  EXPECT_EQ(dial(alice, desk, {.as_alias = medic}), "bob");
}

TEST_F(AliasCall, FirstToAnswerCallRingsEveryOtherHolderWithoutA300) {
  NOT_IN_LAYOUT(partner, "Alice would hold an alias of the partner");
  auto& alice = add_holder(confined(holder("alice", "allow-request-first-to-answer-call")));
  auto& bob = add_holder(holder("bob"));
  auto& carol = add_holder(holder("carol"));
  must(alice.engine().call_first_to_answer(medic));
  network.settle();
  EXPECT_EQ(alice.refusal(), "403/145");

  must(alice.engine().call_first_to_answer(desk, {.as_alias = desk}));
  network.settle();
  EXPECT_EQ(bob.last<IncomingCall>().called_alias, desk);
  EXPECT_EQ(carol.last<IncomingCall>().callers_alias, desk);
  carol.answer();
  EXPECT_EQ(alice.last<client::Connected>().peer, carol.id());
  EXPECT_EQ(alice.count<client::AliasResolved>() + alice.count<IncomingCall>() + bob.calls(), 0U);
}

TEST_F(AliasCall, LongestHeldIsChosenUnlessThatUserCanTakeNoCall) {
  server.settings.limits.calls_per_user = 1;
  auto& alice = add_user("alice");
  auto& carol = add_holder(holder("carol"));
  add_holder(holder("bob"));
  activate(carol, medic);
  EXPECT_EQ(dial(alice, desk), "carol");
  EXPECT_EQ(dial(alice, desk), "carol");
  carol.call(add_user("dave"));
  EXPECT_EQ(dial(alice, desk), "bob");
  EXPECT_EQ(dial(alice, medic), "486");
}

TEST_F(AliasCall, InTurnGoesRoundTheHolders) {
  server.settings.aliases.selection = AliasSelection::in_turn;
  auto& alice = add_user("alice");
  for (const char* name : {"carol", "bob", "dave"}) add_holder(holder(name));
  for (const char* name : {"carol", "bob", "dave", "carol"}) EXPECT_EQ(dial(alice, desk), name);
}

TEST_F(AliasCall, LeastBusyHasTheFewestCalls) {
  server.settings.aliases.selection = AliasSelection::least_busy;
  add_holder(holder("bob"));
  add_holder(holder("carol"));
  EXPECT_EQ(dial(add_user("alice"), desk, {}, true), "bob");
  EXPECT_EQ(dial(add_user("dave"), desk, {}, true), "carol");
  EXPECT_EQ(dial(add_user("erin"), desk), "bob");
}

TEST_F(AliasCall, NearestGoesByTheLastReports) {
  server.settings.aliases.selection = AliasSelection::nearest;
  ProfileDocument profile{"alice"};
  // Without this, her position does not leave her own system.
  if (server.layout() == Layout::partner) profile.permissions.insert("allow-location-info-when-talking");
  auto& alice = add_user(profile);
  add_holder(holder("dave"));
  auto& bob = add_holder(holder("bob"));
  auto& carol = add_holder(holder("carol"));
  must(bob.engine().report_location({-17, 170}));
  must(carol.engine().report_location({-17, -179}));
  network.settle();
  EXPECT_EQ(dial(alice, desk), "dave");  // the caller's place is unknown
  EXPECT_EQ(dial(alice, desk, {.location = bodies::Coordinates{-17, 171}}), "bob");
  EXPECT_EQ(dial(alice, desk, {.location = bodies::Coordinates{-17, 179}}), "carol");
  must(carol.engine().report_location({50, 10}));
  network.settle();
  // Only her own system knows where she last was.
  EXPECT_EQ(dial(alice, desk), server.layout() == Layout::partner ? "dave" : "bob");
}

TEST_F(AliasCall, RuleOfOneAliasOverridesTheDefault) {
  server.settings.aliases = {AliasSelection::refuse, {{medic, AliasSelection::in_turn}}};
  auto& alice = add_user("alice");
  activate(add_holder(holder("bob")), medic);
  EXPECT_EQ(dial(alice, desk), "bob");
  activate(add_holder(holder("carol")), medic);
  EXPECT_EQ(dial(alice, desk), "403/145");
  EXPECT_EQ(dial(alice, medic), "bob");
  EXPECT_EQ(dial(alice, medic), "carol");
}

}  // namespace
}  // namespace mcptt::test
