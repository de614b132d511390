// TS 23.379 10.7.5.2.3a
#include "tests/services/redirection/redirection.hpp"

namespace mcptt::test {
namespace {

class ForwardingByHand : public Redirection {
 protected:
  // Alice calls a scripted Bob. Gives the INVITE as he got it.
  const Sip& ring(Peer& bob) {
    alice.call(id_of("bob"), ringing);
    const auto& request = bob.take("INVITE");
    bob.reply(request, 180);
    return request;
  }

  User& alice = add_user(restricted_alice());
  User& carol = add_user("carol");
};

TEST_F(ForwardingByHand, FollowsTheFlow) {
  auto& bob = add_user(by_hand("bob"));
  network.forget_packets();
  alice.call(bob, ringing);
  forward(bob, carol.id());
  carol.answer();

  EXPECT_EQ(ladder(bob), (Kinds{"< INVITE", "> 180 INVITE", "> MESSAGE", "< 200 MESSAGE", "> 480 INVITE",
                                "< ACK", "< MESSAGE", "> 200 MESSAGE"}));
  EXPECT_EQ(ladder(alice), (Kinds{"> INVITE", "< 100 INVITE", "< 180 INVITE", "< MESSAGE", "> 200 MESSAGE",
                                  "< 480 INVITE", "> ACK", "> INVITE", "< 100 INVITE", "< 180 INVITE",
                                  "< 200 INVITE", "> ACK", "> MESSAGE", "< 200 MESSAGE"}));
  EXPECT_EQ(last_received(alice, "480 INVITE").code(), "480/175");
  EXPECT_TRUE(carries(last_received(carol, "INVITE"), {element("forwarding-immediate-list", ""),
                                                       element("forwarding-reason", "manual-input") +
                                                           "</anyExt></entry></forwarding-other-list>"}));
  EXPECT_EQ(outcomes(bob), success("carol"));
  alice.hang_up();
  expect_nothing_left();
}

TEST_F(ForwardingByHand, AliasGoesToItsHolder) {
  auto& bob = add_user(allowed("bob", {"allow-call-fwd-manual-any"}));  // the permission's other name
  auto& dave = add_holder({"dave"});
  alice.call(bob, ringing);
  forward(bob, desk);
  EXPECT_EQ(dave.last<IncomingCall>().called_alias, desk);
}

TEST_F(ForwardingByHand, AliasThatNobodyHoldsEndsTheAttemptAndTheForwarderIsTold) {
  auto& bob = add_user(by_hand("bob"));
  alice.call(bob, ringing);
  forward(bob, desk);
  EXPECT_EQ(refused(bob), "403/145");
  EXPECT_EQ(alice.refusal(), "403/145");
  EXPECT_EQ(bob.calls() + grants(), 0U);
}

TEST_F(ForwardingByHand, WithoutThePermissionTheCallRingsOn) {
  auto& bob = add_user("bob");
  alice.call(bob, ringing);
  forward(bob, carol.id());
  EXPECT_EQ(refused(bob), "403/173");
  network.advance(10s);
  bob.answer();
  EXPECT_EQ(alice.last<Connected>().peer, bob.id());
}

TEST_F(ForwardingByHand, AfterAnUnansweredHopItGets174AndTheCallRingsOn) {
  server.provision(forwarding("bob", "no-answer", "dave"));
  auto& dave = add_user(by_hand("dave"));
  alice.call(id_of("bob"), ringing);
  forward(dave, carol.id());
  EXPECT_EQ(refused(dave), "403/174");
  network.advance(10s);
  dave.answer();
  EXPECT_EQ(alice.last<Connected>().peer, dave.id());
}

TEST_F(ForwardingByHand, StopsTheNoAnswerTimerAndEndsALegThatRingsOn) {
  auto profile = forwarding("bob", "no-answer", "dave");
  profile.permissions.insert("allow-call-forward-manual-input");
  auto& bob = add_scripted_user(profile);
  ring(bob);
  network.advance(9s);
  EXPECT_EQ(bob.ask(message(bob, "alice", forward_to("carol"))).code(), "200");
  EXPECT_EQ(bob.ask(message(bob, "alice", forward_to("erin"))).code(), "403/173");
  network.advance(4s);
  bob.take("CANCEL");
  EXPECT_EQ(carol.calls(), 1U);
  EXPECT_EQ(grants(), 0U);
}

TEST_F(ForwardingByHand, The480MayReachTheServerFirstButNotByMuch) {
  auto& bob = add_scripted_user(by_hand("bob"));
  bob.reply(ring(bob), 480, forwarded_warning);
  network.advance(3s);
  EXPECT_EQ(bob.ask(message(bob, "alice", forward_to("carol"))).code(), "200");
  EXPECT_EQ(bob.ask(message(bob, "alice", forward_to("carol"))).code(), "403/173");
  carol.decline();

  bob.reply(ring(bob), 480, forwarded_warning);
  network.advance(4s);
  EXPECT_EQ(bob.ask(message(bob, "alice", forward_to("carol"))).code(), "403/173");
  network.advance(1s);
  EXPECT_EQ(alice.refusal(), "480/175");
}

TEST_F(ForwardingByHand, TargetIsReadInEitherSpellingAndTheNewerWins) {
  auto& bob = add_scripted_user(by_hand("bob"));
  const std::string type = "forward-private-call-request";
  for (const auto& request :
       {called_party("carol") + request_of(type),
        called_party("erin") + request_of(type, element("forwarding-target-id", uri_of("carol")))}) {
    const auto& call = ring(bob);
    EXPECT_EQ(bob.ask(message(bob, "alice", request)).code(), "200");
    bob.reply(call, 480, forwarded_warning);
    carol.decline();
  }
}

TEST_F(ForwardingByHand, ClientCannotPassOffAnotherReasonOrAnotherForwarder) {
  auto& bob = add_scripted_user(by_hand("bob"));
  ring(bob);
  for (const auto* reason : {"immediate", "no-answer"}) {
    EXPECT_EQ(bob.ask(message(bob, "alice", forward_to("carol", reason))).code(), "403/173");
  }
  EXPECT_EQ(grants(), 0U);
  const auto as_erin = replaced(forward_to("carol"), "</anyExt>",
                                element("forwarded-by-mcptt-id", uri_of("erin")) + "</anyExt>");
  EXPECT_EQ(bob.ask(message(bob, "alice", calling_user("erin") + as_erin)).code(), "200");
  EXPECT_THAT(last_received(alice, "MESSAGE").text, Not(HasSubstr("erin")));
}

TEST_F(ForwardingByHand, OnlyACallThatRingsAtTheSenderCanBeForwarded) {
  auto& bobs_other = add_scripted_user(by_hand("bob"));
  auto& bob = add_peer_for("bob");
  bob.ask(publish(bob, "bob", "urn:uuid:2"));
  auto& dave = add_scripted_user(by_hand("dave"));
  const auto attempt = [](Peer& sender) {
    return sender.ask(message(sender, "alice", forward_to("carol"))).code();
  };

  EXPECT_EQ(attempt(bob), "403/173");
  const auto& call = ring(bob);
  EXPECT_EQ(attempt(dave), "403/173");
  EXPECT_EQ(attempt(bobs_other), "403/173");
  bob.reply(call, 200, {}, sdp_of(bob));
  EXPECT_EQ(attempt(bob), "403/173");
  alice.hang_up();
  bob.reply(ring(bob), 486);
  EXPECT_EQ(attempt(bob), "403/173");
  EXPECT_EQ(grants() + carol.count<IncomingCall>(), 0U);
}

TEST_F(ForwardingByHand, FirstToAnswerCallIsRefused) {
  auto& dave = add_user(allowed("dave", {"allow-request-first-to-answer-call"}));
  auto& bob = add_scripted_user(by_hand("bob"));
  must(dave.engine().call_first_to_answer({id_of("bob"), carol.id()}));
  network.settle();
  EXPECT_EQ(bob.ask(message(bob, "dave", forward_to("erin"))).code(), "403/173");
  EXPECT_FALSE(carol.engine().forward(carol.newest_call(), id_of("erin")));
}

TEST_F(ForwardingByHand, MissingTargetIsNamedAndTheCallRingsOn) {
  auto& bob = add_scripted_user(by_hand("bob"));
  const auto& call = ring(bob);
  EXPECT_TRUE(carries(bob.ask(message(bob, "alice", request_of("forward-private-call-request"))),
                      {"400 Missing forwarding-target-orig-id"}));
  network.advance(10s);
  bob.reply(call, 200, {}, sdp_of(bob));
  EXPECT_EQ(alice.last<Connected>().peer, id_of("bob"));
}

TEST_F(ForwardingByHand, OutcomeIsRelayedInTheSpellingThatItCameIn) {
  auto& bob = add_scripted_user("bob");
  for (const auto* type : {"forwarding-private-call-response", "forward-private-call-response"}) {
    const auto outcome =
        called_party("erin") + response_of(type, element("forwarding-call-outcome", "success"));
    carol.forget_events();
    EXPECT_EQ(bob.ask(message(bob, "carol", outcome)).code(), "200");
    EXPECT_TRUE(carries(last_received(carol, "MESSAGE"), {calling_user("bob") + outcome}));
    EXPECT_EQ(outcomes(carol), success("erin"));
  }
}

}  // namespace
}  // namespace mcptt::test
