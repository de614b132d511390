#include <boost/json.hpp>

#include "server/admin/api.hpp"
#include "tests/services/redirection/redirection.hpp"

namespace mcptt::test {
namespace {

class Explaining : public Redirection {
 protected:
  boost::json::value ask(const std::string& query) {
    std::optional<http::Response> answer;
    server::admin_api(server.node(), server.log())(
        {"GET", "/api/v1/explain?" + query, {{"Authorization", "Bearer admin-token"}}},
        [&](http::Response response) { answer = std::move(response); });
    network.settle();
    return boost::json::parse(answer.value().body);
  }
  boost::json::value explain(const std::string& from, const std::string& to, const std::string& more = {}) {
    return ask("from=" + uri_of(from) + "&to=" + uri_of(to) + more);
  }
  // "allowed" or the status and warning, then the element and the user at whom it ends.
  static std::string verdict(const boost::json::value& answer) {
    const auto word = [&](const char* member) {
      const auto& value = answer.at(member);
      if (value.is_string()) return std::string(cut(value.get_string(), '@').first);
      return value.is_null() ? "-" : serialize(value);
    };
    return (answer.at("allowed") == true ? "allowed" : word("status") + "/" + word("warning")) + " " +
           word("element") + " " + word("ends_at");
  }
  static std::string with_party(const char* action, const char* party) {
    return std::string("&action=") + action + "&party=" + uri_of(party);
  }
};

TEST_F(Explaining, AgreesWithARealCallAndRingsNobody) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  auto& dave = add_user({.name = "dave", .call_list = {"bob"}, .incoming_list = {"bob"}});
  EXPECT_EQ(verdict(explain("alice", "bob")), "allowed - sip:bob");
  EXPECT_EQ(bob.count<IncomingCall>(), 0U);
  EXPECT_EQ(verdict(explain("dave", "alice")), "403/144 PrivateCallList -");
  EXPECT_EQ(verdict(explain("alice", "dave")), "403/159 IncomingPrivateCallList -");
  EXPECT_THAT(serialize(explain("alice", "dave").at("reason")),
              HasSubstr("not in the IncomingPrivateCallList of sip:dave"));
  EXPECT_EQ(verdict(explain("alice", "nobody")), "404/- - -");
  dave.call(alice);
  EXPECT_EQ(dave.refusal(), "403/144");
  EXPECT_EQ(server.log().with("event=call ").size(), 1U);
}

TEST_F(Explaining, FollowsForwardingToWhereARealCallRings) {
  auto& alice = add_user(restricted_alice());
  auto& bob = add_user(forwarding("bob", "immediate", "erin"));
  server.provision(forwarding("erin", "no-answer", "desk"));  // and she is not logged on
  auto& carol = add_holder({"carol"});
  network.forget_packets();
  const auto answer = explain("alice", "bob");
  EXPECT_EQ(verdict(answer), "480/175 call-forwarding-target sip:carol");
  EXPECT_EQ(answer.at("summary"), "The call would be forwarded, and ring at sip:carol@mcptt.example.org.");
  EXPECT_EQ(ladder(alice), Kinds{});
  EXPECT_EQ(grants(), 0U);

  alice.call(bob, ringing);
  EXPECT_EQ(carol.count<IncomingCall>(), 1U);
}

TEST_F(Explaining, ForwardingLoopEndsAtTheLimit) {
  add_user("alice");
  add_user(forwarding("bob", "immediate", "carol"));
  add_user(forwarding("carol", "immediate", "bob"));
  const auto answer = explain("alice", "bob");
  EXPECT_EQ(verdict(answer), "480/175 max-immediate-forwardings -");
  EXPECT_EQ(answer.at("steps").as_array().back().at("ok"), false);
}

TEST_F(Explaining, SaysWhereAnUnansweredCallGoes) {
  add_user("alice");
  add_user(forwarding("bob", "no-answer", "carol"));
  const auto answer = explain("alice", "bob");
  EXPECT_EQ(verdict(answer), "allowed - sip:bob");
  EXPECT_EQ(answer.at("steps").as_array().back().at("text"),
            "Unanswered after 10 s, it would be forwarded to sip:carol@mcptt.example.org.");
}

TEST_F(Explaining, UsesUpNobodysTurnAtAnAlias) {
  server.settings.aliases.selection = policy::AliasSelection::in_turn;
  add_user("alice");
  EXPECT_EQ(verdict(explain("alice", "desk", "&alias=true")), "403/145 - -");
  add_holder({"bob"});
  add_holder({"carol"});
  for (int i = 0; i < 2; ++i)
    EXPECT_EQ(verdict(explain("alice", "desk", "&alias=true")), "allowed - sip:bob");
}

TEST_F(Explaining, TransferNeedsTheTransferorsRightsAndNotThePartys) {
  auto& alice = add_user(restricted_alice());
  auto& bob = add_user(transferor("bob"));
  auto& carol = add_user("carol");
  add_user(allowed("dave", {"allow-call-transfer"}));
  EXPECT_EQ(verdict(explain("carol", "bob", "&action=transfer")), "403/170 allow-call-transfer -");
  EXPECT_EQ(verdict(explain("dave", "bob", "&action=transfer")), "403/170 AllowedMCPTTIdsForCallTransfer -");
  EXPECT_EQ(verdict(explain("bob", "nobody", "&action=transfer")), "404/- - -");
  EXPECT_EQ(verdict(explain("bob", "carol", with_party("transfer", "alice"))), "allowed - sip:carol");

  alice.call(bob);
  transfer(bob, carol.id());
  EXPECT_EQ(carol.count<IncomingCall>(), 1U);
}

TEST_F(Explaining, ForwardingByHandCountsAsTheOneSuchHop) {
  add_user("alice");
  add_user(by_hand("bob"));
  add_user("carol");
  server.provision(forwarding("erin", "no-answer", "carol"));
  EXPECT_EQ(verdict(explain("carol", "bob", "&action=forwarding")),
            "403/173 allow-call-forward-manual-input -");
  EXPECT_EQ(verdict(explain("bob", "carol", with_party("forwarding", "alice"))), "allowed - sip:carol");
  EXPECT_THAT(verdict(explain("bob", "erin", with_party("forwarding", "alice"))), HasSubstr("/174"));
}

TEST_F(Explaining, KnowsTheModeThatIsAskedFor) {
  auto& alice =
      add_user({.name = "alice", .permissions = {"allow-private-call", "allow-manual-commencement"}});
  auto& bob = add_user("bob");
  EXPECT_EQ(verdict(explain("alice", "bob", "&mode=automatic")), "403/125 allow-automatic-commencement -");
  EXPECT_EQ(verdict(explain("alice", "bob", "&mode=forced")), "403/143 allow-force-auto-answer -");
  EXPECT_EQ(verdict(explain("alice", "bob", "&mode=manual")), "allowed - sip:bob");
  EXPECT_THAT(serialize(explain("alice", "bob").at("steps")),
              HasSubstr("allow-automatic-commencement is not true"));
  alice.call(bob, {.commencement = Commencement::automatic});
  EXPECT_EQ(alice.refusal(), "403/125");
}

TEST_F(Explaining, CountsTheCallersAliasOnlyWhileItIsHeld) {
  add_user("alice");
  add_holder({"bob"});
  add_holder({"carol"});
  server.provision(
      {.name = "bob",
       .extensions = element("FunctionalAliasList",
                             element("entry", element("uri-entry", desk.str()) +
                                                  element("anyExt", element("ListOfAllowedFAsToBeCalledFrom",
                                                                            entry_of("desk")))))});
  const std::string as_desk = "&alias=true&as=" + desk.str();
  EXPECT_EQ(verdict(explain("carol", "desk", as_desk)), "allowed - sip:bob");
  EXPECT_EQ(verdict(explain("carol", "desk", "&alias=true")), "403/172 ListOfAllowedFAsToBeCalledFrom -");
  EXPECT_EQ(verdict(explain("alice", "desk", as_desk)), "403/172 ListOfAllowedFAsToBeCalledFrom -");
}

TEST_F(Explaining, KnowsWhenTheNodeTakesNoMoreCalls) {
  server.settings.limits.calls = 1;
  auto& alice = add_user("alice");
  alice.call(add_user("bob"));
  add_user("carol");
  EXPECT_EQ(verdict(explain("carol", "bob")), "500/- limits.calls -");
  server.node().drain([] {});
  EXPECT_EQ(verdict(explain("carol", "bob")), "503/- - -");
}

TEST_F(Explaining, BadQuestionNamesItsParameter) {
  add_user("alice");
  EXPECT_EQ(ask("from=sip:a@b").at("field"), "to");
  for (const std::string name : {"action", "alias", "party", "mode", "as", "other"})
    EXPECT_EQ(explain("alice", "bob", "&" + name + "=x").at("field"), name.c_str());
}

}  // namespace
}  // namespace mcptt::test
