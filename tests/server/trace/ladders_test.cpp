// A call's ladder: both legs, the floor, and the decisions.
#include "tests/server/trace/tracing.hpp"

namespace mcptt::test {
namespace {

// The parameter is each user's sessions.
class Ladders : public Tracing, public testing::WithParamInterface<std::size_t> {
 protected:
  Ladders() { server.settings.media.workers = 2; }

  bool in_sessions() const { return GetParam() > 0; }
  User& add_party(const char* name) { return add_with_sessions(trusted(name), GetParam()); }
};

INSTANTIATE_TEST_SUITE_P(Legs, Ladders, testing::Values(0, 1),
                         [](const auto& way) { return way.param > 0 ? "Sessions" : "OnDemand"; });

TEST_P(Ladders, EachCallHasBothLegsAndItsOwnFloorButNoSpeech) {
  auto& alice = add_party("alice");
  auto& bob = add_party("bob");
  trace("alice");
  trace("bob");
  Kinds calls;
  calls.reserve(2);
  for (int round = 0; round < 2; ++round) {
    alice.call(bob);
    alice.talk(200ms);
    alice.release();
    bob.press();
    alice.hang_up();
    calls.push_back(last_call_id());
    network.advance(5s);
  }

  const auto rungs = rungs_of(calls.front());
  EXPECT_EQ(rungs, rungs_of(calls.back()));
  EXPECT_THAT(rungs, IsSupersetOf({"Outgoing call allowed", "Incoming call allowed", "alice < Floor Granted",
                                   "bob < Floor Taken", "alice > Floor Release", "bob > Floor Request",
                                   "bob < Floor Granted", "Call ended: caller"}));
  const Kinds signalling =
      in_sessions()
          ? Kinds{"alice > REFER", "alice < Connect",  "bob < Connect",        "bob > Acknowledgement",
                  "alice > REFER", "bob < Disconnect", "bob > Acknowledgement"}
          : Kinds{"alice > INVITE", "bob < INVITE", "bob > 200 OK",
                  "alice > ACK",    "alice > BYE",  "bob < BYE"};
  EXPECT_THAT(rungs, IsSupersetOf(signalling));
  // Nothing is left over for speech, or belongs to neither call. Three decisions of a call are in both
  // traces.
  EXPECT_EQ(entries_of("alice").size() + entries_of("bob").size(), 2 * (rungs.size() + 3));
  EXPECT_LT(rungs.size(), 35U);
}

TEST_P(Ladders, CalleeAloneIsFoundByTheCallersCallId) {
  auto& alice = add_party("alice");
  auto& bob = add_party("bob");
  trace("bob");
  alice.call(bob, ringing);
  bob.answer();
  const auto call = live_call_id();
  alice.hang_up();
  const auto rungs = rungs_of(call);
  EXPECT_THAT(rungs,
              IsSupersetOf({"bob < INVITE", "bob > 180 Ringing", "bob > 200 OK", "bob < Floor Taken"}));
  EXPECT_THAT(rungs, Not(Contains(testing::StartsWith("alice"))));

  network.advance(50min);  // a session's refreshes are of no call
  EXPECT_EQ(rungs_of(call), rungs);
}

TEST_P(Ladders, TraceThatBeginsWhileItRingsOrLaterHasTheRest) {
  auto& alice = add_party("alice");
  auto& bob = add_party("bob");
  alice.call(bob, ringing);
  trace("bob");
  bob.answer();
  trace("alice");
  alice.release();
  const auto call = live_call_id();
  alice.hang_up();
  EXPECT_THAT(rungs_of(call), IsSupersetOf({"bob > 200 OK", "alice > Floor Release", "bob < Floor Idle",
                                            in_sessions() ? "alice > REFER" : "alice > BYE",
                                            in_sessions() ? "bob < Disconnect" : "bob < BYE"}));
}

TEST_P(Ladders, EmergencyCallIsWholeToo) {
  auto& alice = add_party("alice");
  auto& bob = add_party("bob");
  trace("bob");
  alice.call(bob, {.emergency = true});
  EXPECT_THAT(rungs_of(live_call_id()), IsSupersetOf({"bob < INVITE", "bob < ACK", "bob < Floor Taken"}));
}

TEST_P(Ladders, CalleeWhoWasNeverRungHasTheDecision) {
  auto& alice = add_party("alice");
  auto& bob = add_with_sessions({.name = "bob", .permissions = {}}, GetParam());
  trace("alice");
  trace("bob");
  alice.call(bob);
  const std::string refused = "Incoming call refused: 403, warning 127";
  EXPECT_EQ(decisions_of("bob"), (Kinds{"Outgoing call allowed", refused}));
  EXPECT_EQ(decisions_of("alice"), decisions_of("bob"));
  EXPECT_THAT(sip_of("bob"), IsEmpty());

  const auto decision = ladder_of(last_call_id()).at("items").at(2);
  EXPECT_EQ(decision.at("status"), 403);
  EXPECT_EQ(decision.at("warning"), 127);
  EXPECT_THAT(std::string(decision.at("element").as_string()), HasSubstr("allow-private-call-participation"));
  EXPECT_THAT(std::string(decision.at("text").as_string()), HasSubstr("Decided by: "));
  EXPECT_THAT(server.last_call(), HasSubstr(std::string(decision.at("element").as_string())));
}

TEST_F(Tracing, CallersOwnRefusalIsInBothTracesOnce) {
  auto& alice = add_user({.name = "alice", .call_list = {"carol"}});
  auto& bob = add_user("bob");
  trace("alice");
  trace("bob");
  alice.call(bob);
  EXPECT_EQ(rungs_of(last_call_id()), (Kinds{"alice > INVITE", "INVITE refused: 403, warning 144",
                                             "alice < 403 Forbidden", "alice > ACK"}));
  EXPECT_EQ(decisions_of("bob"), decisions_of("alice"));
}

TEST_F(Tracing, EachTargetOfFirstToAnswerHasItsOwnDecision) {
  auto& alice = add_user(trusted("alice"));
  auto& bob = add_user("bob");
  auto& carol = add_user({.name = "carol", .permissions = {}});
  trace("bob");
  trace("carol");
  must(alice.engine().call_first_to_answer({bob.id(), carol.id()}));
  network.settle();
  EXPECT_EQ(decisions_of("bob"), Kinds{"Incoming call allowed"});
  EXPECT_EQ(decisions_of("carol"), Kinds{"Incoming call refused: 403, warning 127"});
  EXPECT_THAT(all_of("carol"), Not(HasSubstr("bob")));
}

TEST_F(Tracing, ForwardingIsADecisionAboutTheCallee) {
  auto& alice = add_user("alice");
  auto& bob = add_user(forwarding("bob", "immediate", "carol"));
  add_user("carol");
  trace("bob");
  alice.call(bob);
  EXPECT_THAT(decisions_of("bob"), Contains("Incoming call redirected: 480, warning 175"));
  EXPECT_THAT(all_of("bob"), HasSubstr("forwards to " + uri_of("carol")));
}

TEST_F(Tracing, MessageServicesAreDecidedForSenderAndRecipient) {
  auto& alice = add_user(trusted("alice"));
  auto& carol = add_user("carol");
  server.provision({"bob"});
  for (const auto* name : {"alice", "bob", "carol"}) trace(name);
  act(alice.engine().request_call_back(id_of("bob")));
  act(carol.engine().request_call_back(id_of("bob")));
  const std::string forbidden = "Outgoing MESSAGE refused: 403, warning 151";
  EXPECT_EQ(decisions_of("alice"), (Kinds{"Outgoing MESSAGE allowed", "Incoming MESSAGE refused: 404"}));
  EXPECT_EQ(decisions_of("carol"), Kinds{forbidden});
  EXPECT_EQ(decisions_of("bob"),
            (Kinds{"Outgoing MESSAGE allowed", "Incoming MESSAGE refused: 404", forbidden}));
  EXPECT_THAT(all_of("carol"), HasSubstr("allow-request-private-call-call-back"));
}

}  // namespace
}  // namespace mcptt::test
