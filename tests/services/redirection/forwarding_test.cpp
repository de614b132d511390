// TS 23.379 10.7.5.2.2 and 10.7.5.2.3: the forwarding that a profile asks for.
#include "tests/services/redirection/redirection.hpp"

namespace mcptt::test {
namespace {

using Forwarding = Redirection;

TEST_F(Forwarding, ImmediateFollowsTheFlow) {
  auto& alice = add_user(restricted_alice());
  auto& bob = add_user(forwarding("bob", "immediate", "carol"));
  auto& carol = add_user("carol");
  network.forget_packets();

  const auto call = alice.call(bob, ringing);
  EXPECT_EQ(alice.last<CallForwarded>().reason, "immediate");
  EXPECT_EQ(carol.last<IncomingCall>().forwarded_by, std::vector{bob.id()});
  carol.answer();

  EXPECT_EQ(request_first(ladder(alice)),
            refused_at_once({"> INVITE", "< MESSAGE", "< 480 INVITE", "> 200 MESSAGE", "> ACK", "> INVITE",
                             "< 100 INVITE", "< 180 INVITE", "< 200 INVITE", "> ACK", "> MESSAGE",
                             "< 200 MESSAGE"}));
  EXPECT_EQ(ladder(bob), (Kinds{"< MESSAGE", "> 200 MESSAGE"}));
  EXPECT_EQ(ladder(carol), (Kinds{"< INVITE", "> 180 INVITE", "> 200 INVITE", "< ACK"}));
  EXPECT_EQ(alice.last<Connected>().call, call);
  EXPECT_EQ(outcomes(bob), success("carol"));
  const auto said = alice.talk(100ms);
  EXPECT_EQ(said.size(), 5U);
  EXPECT_EQ(carol.heard(), said);
  alice.hang_up();
  expect_nothing_left();
}

TEST_F(Forwarding, CallerGets175AndARequestInBothSpellings) {
  auto& alice = add_scripted_user("alice");
  server.provision(forwarding("bob", "immediate", "carol"));
  EXPECT_EQ(alice.ask(invite(alice, "bob")).header("Warning"),
            R"(399 mcptt.example.org "175 call is forwarded")");
  EXPECT_TRUE(carries(
      alice.take("MESSAGE"),
      {"MESSAGE sip:alice@ims.example.org ", accept_contact,
       "P-Asserted-Service: urn:urn-7:3gpp-service.ims.icsi.mcptt\r\n",
       wrapped_uri("mcptt-request-uri", "alice") + calling_user("bob") + called_party("carol"),
       element("request-type", "forward-private-call-request"), element("forwarding-reason", "immediate"),
       element("forwarded-by-mcptt-id", uri_of("bob")), element("forwarding-target-orig-id", uri_of("carol")),
       element("forwarding-target-id", uri_of("carol")),
       element("forwarding-target-is-functional-alias", "false")}));
}

TEST_F(Forwarding, NoAnswerFollowsTheFlow) {
  auto& alice = add_user(restricted_alice());
  auto& bob = add_user(forwarding("bob", "no-answer", "carol"));
  auto& carol = add_user("carol");
  network.forget_packets();

  alice.call(bob, ringing);
  network.advance(9999ms);
  EXPECT_EQ(carol.calls(), 0U);
  network.advance(1ms);
  EXPECT_EQ(bob.calls(), 0U);
  carol.answer();

  EXPECT_EQ(request_first(ladder(alice)),
            (Kinds{"> INVITE", "< 100 INVITE", "< 180 INVITE", "< MESSAGE", "< 480 INVITE", "> 200 MESSAGE",
                   "> ACK", "> INVITE", "< 100 INVITE", "< 180 INVITE", "< 200 INVITE", "> ACK", "> MESSAGE",
                   "< 200 MESSAGE"}));
  EXPECT_EQ(ladder(bob), (Kinds{"< INVITE", "> 180 INVITE", "< CANCEL", "> 200 CANCEL", "> 487 INVITE",
                                "< ACK", "< MESSAGE", "> 200 MESSAGE"}));
  EXPECT_EQ(alice.last<CallForwarded>().reason, "no-answer");
  EXPECT_EQ(outcomes(bob), success("carol"));
  alice.hang_up();
  expect_nothing_left();
}

TEST_F(Forwarding, CalleeWhoIsNotRegisteredIsForwardedAtOnce) {
  auto& alice = add_user("alice");
  server.provision(forwarding("bob", "no-answer", "carol"));
  auto& carol = add_user("carol");
  alice.call(id_of("bob"));
  EXPECT_EQ(alice.last<CallForwarded>().reason, "no-answer");
  EXPECT_EQ(alice.last<Connected>().peer, carol.id());
  EXPECT_EQ(ladder(alice).back(), "< 404 MESSAGE");
  EXPECT_EQ(refused(alice), "none");
}

TEST_F(Forwarding, CalleeWhoseConnectionHasClosedIsForwardedAtOnce) {
  auto& alice = add_user("alice");
  add_scripted_user(forwarding("bob", "no-answer", "carol"), Protocol::tcp).disconnect();
  auto& carol = add_user("carol");
  alice.call(id_of("bob"));
  EXPECT_EQ(alice.last<Connected>().peer, carol.id());
}

TEST_F(Forwarding, CalleeWhomTheNetworkCannotReachIsForwardedAtOnce) {
  auto& alice = add_user("alice");
  auto& bob = add_scripted_user(forwarding("bob", "no-answer", "carol"));
  auto& carol = add_user("carol");
  for (const int status : {404, 408, 480, 503}) {
    alice.call(id_of("bob"));
    bob.reply(bob.take("INVITE"), status);
    ASSERT_EQ(carol.calls(), 1U) << status;
    alice.hang_up();
  }
}

TEST_F(Forwarding, SilentCalleeIsForwardedAtTheTimeoutAndALateAnswerIsEnded) {
  auto& alice = add_user("alice");
  auto& bob = add_scripted_user(forwarding("bob", "no-answer", "carol"));
  auto& carol = add_user("carol");
  alice.call(id_of("bob"));
  network.advance(10s);
  EXPECT_EQ(alice.last<Connected>().peer, carol.id());
  bob.reply(bob.take("INVITE"), 200, {}, sdp_of(bob));
  bob.take("BYE");
  EXPECT_EQ(alice.calls() + carol.calls(), 2U);
}

TEST_F(Forwarding, CallThatIsAnsweredDeclinedOrGivenUpIsNotForwarded) {
  auto& alice = add_user("alice");
  auto& bob = add_user(forwarding("bob", "no-answer", "carol"));
  auto& carol = add_user("carol");
  for (const auto& [user, action] :
       {std::pair{&bob, &User::decline}, {&alice, &User::hang_up}, {&bob, &User::answer}}) {
    alice.call(bob, ringing);
    (user->*action)();
    network.advance(15s);
  }
  EXPECT_EQ(alice.refusal(), "480/110");
  EXPECT_EQ(bob.calls(), 1U);
  EXPECT_EQ(carol.count<IncomingCall>() + grants(), 0U);
}

TEST_F(Forwarding, RingLimitShortensTheTimeout) {
  server.settings.calls.ring_limit = 5s;
  auto& alice = add_user("alice");
  auto& bob = add_user(forwarding("bob", "no-answer", "carol"));
  auto& carol = add_user("carol");
  alice.call(bob, ringing);
  network.advance(5s);
  EXPECT_EQ(carol.calls(), 1U);
}

TEST_F(Forwarding, AliasGoesToItsHolder) {
  auto& alice = add_user(restricted_alice());
  auto& carol = add_holder({"carol"});
  for (const auto* condition : {"immediate", "no-answer"}) {
    server.provision(forwarding("bob", condition, "desk"));
    alice.call(id_of("bob"));
    EXPECT_TRUE(carries(
        last_received(alice, "MESSAGE"),
        {element("forwarding-target-orig-id", desk.str()), element("forwarding-target-id", uri_of("carol")),
         element("forwarding-target-is-functional-alias", "true"),
         element("call-to-functional-alias-ind", "false")}));
    EXPECT_EQ(carol.last<IncomingCall>().called_alias, desk);
    carol.hang_up();
  }
}

TEST_F(Forwarding, AliasThatTheForwarderAlsoHoldsGoesToAnotherHolder) {
  auto& alice = add_user("alice");
  auto& bob = add_holder(forwarding("bob", "immediate", "desk"));
  auto& carol = add_holder({"carol"});
  alice.call(bob);
  EXPECT_EQ(alice.refusal(), "none");
  EXPECT_EQ(carol.calls(), 1U);
}

TEST_F(Forwarding, AliasThatNobodyHoldsEndsTheAttempt) {
  auto& alice = add_user("alice");
  auto& bob = add_user(forwarding("bob", "immediate", "desk"));
  network.forget_packets();
  alice.call(bob);
  EXPECT_EQ(ladder(alice), refused_at_once({"> INVITE", "< 403 INVITE", "> ACK"}));
  EXPECT_EQ(alice.refusal(), "403/145");

  server.provision(forwarding("bob", "no-answer", "desk"));
  alice.forget_events();
  alice.call(bob, ringing);
  network.advance(10s);
  EXPECT_EQ(alice.refusal(), "403/145");
  EXPECT_EQ(bob.calls() + grants(), 0U);
}

TEST_F(Forwarding, EachHopAddsToItsListAndCountsInTheSequence) {
  auto& alice = add_user(restricted_alice());
  server.provision(forwarding("bob", "immediate", "desk"));
  add_holder(forwarding("carol", "no-answer", "dave"));
  server.provision(forwarding("dave", "immediate", "erin"));
  auto& erin = add_user("erin");
  alice.call(id_of("bob"), ringing);
  EXPECT_TRUE(carries(last_sent(alice, "INVITE"), {wrapped_uri("called-functional-alias-URI", "desk"),
                                                   element("forwarding-other-list", "")}));
  network.advance(10s);

  const auto hop = [](const char* number, const char* by, const std::string& details) {
    return element("entry",
                   element("uri-entry", uri_of(by)) +
                       element("anyExt", element("forwarding-sequence-number", number) +
                                             element("forwarded-by-mcptt-id", uri_of(by)) + details));
  };
  const auto target = [](const char* asked, const char* is_alias, const char* user) {
    return element("forwarding-target-orig-id", uri_of(asked)) +
           element("forwarding-target-is-functional-alias", is_alias) +
           element("forwarding-target-id", uri_of(user));
  };
  const auto lists =
      element("call-forwarding-ind", "true") + element("forwarding-sequence-number", "3") +
      element("forwarding-immediate-list", hop("1", "bob", target("desk", "true", "carol")) +
                                               hop("3", "dave", target("erin", "false", "erin"))) +
      element("forwarding-other-list",
              hop("2", "carol",
                  element("forwarded-by-functional-alias", desk.str()) + target("dave", "false", "dave") +
                      element("forwarding-reason", "no-answer")));
  EXPECT_TRUE(carries(
      last_sent(alice, "INVITE"),
      {element("anyExt", element("call-to-functional-alias-ind", "false") + lists), list_entry("erin")}));
  EXPECT_TRUE(carries(last_received(erin, "INVITE"), {lists}));
  EXPECT_EQ(erin.last<IncomingCall>().forwarded_by,
            (std::vector{id_of("bob"), id_of("carol"), id_of("dave")}));
}

TEST_F(Forwarding, ForcedCallStaysForced) {
  auto& alice = add_user(allowed("alice", {"allow-force-auto-answer"}));
  server.provision(forwarding("bob", "immediate", "carol"));
  auto& carol = add_user("carol", answers_by_hand);
  alice.call(id_of("bob"), {.commencement = Commencement::forced, .priority = 7});
  EXPECT_EQ(last_received(carol, "INVITE").header("Priv-Answer-Mode"), "Auto");
  EXPECT_EQ(carol.last<IncomingCall>().priority, 7U);
  EXPECT_EQ(alice.count<Connected>(), 1U);
}

TEST_F(Forwarding, ForwarderIsToldOfAFailure) {
  auto& alice = add_user("alice");
  auto& bob = add_user(forwarding("bob", "immediate", "carol"));
  auto& carol = add_user("carol");
  alice.call(bob, ringing);
  carol.decline();
  EXPECT_EQ(alice.refusal(), "480/110");
  EXPECT_EQ(outcomes(bob), failure("carol"));
}

TEST_F(Forwarding, ImmediateHopsAreLimitedByTheServiceConfiguration) {
  server.configure_service(element("anyExt", element("max-immediate-forwardings", "2")));
  auto& alice = add_user("alice");
  server.provision(forwarding("bob", "immediate", "carol"));
  server.provision(forwarding("carol", "immediate", "dave"));
  auto& dave = add_user("dave");
  alice.call(id_of("bob"));
  dave.hang_up();

  server.provision(forwarding("dave", "immediate", "erin"));
  alice.call(id_of("bob"));
  EXPECT_EQ(alice.refusal(), "403/174");
  expect_nothing_left();
}

TEST_F(Forwarding, SecondUnansweredHopGets174) {
  auto& alice = add_user("alice");
  server.provision(forwarding("bob", "no-answer", "carol"));
  auto& carol = add_user(forwarding("carol", "no-answer", "dave"));
  alice.call(id_of("bob"), ringing);
  network.advance(10s);
  EXPECT_EQ(alice.refusal(), "403/174");
  EXPECT_EQ(carol.calls(), 0U);

  carol.log_off();
  alice.forget_events();
  alice.call(id_of("bob"));
  EXPECT_EQ(alice.refusal(), "403/174");
}

TEST_F(Forwarding, LoopEndsThoughTheClientSendsEmptyLists) {
  auto& alice = add_scripted_user("alice");
  const auto empty_lists = call_with(element("call-forwarding-ind", "true") +
                                     "<forwarding-immediate-list/><forwarding-other-list/>");
  const auto answers = [&](const char* condition, const Kinds& further_callees) {
    server.provision(forwarding("bob", condition, "carol"));
    server.provision(forwarding("carol", condition, "bob"));
    Kinds codes{alice.ask(invite(alice, "bob")).code()};
    for (const auto& callee : further_callees)
      codes.push_back(alice.ask(invite(alice, callee, {}, empty_lists)).code());
    return codes;
  };
  EXPECT_EQ(answers("immediate", {"carol", "bob", "carol"}),
            (Kinds{"480/175", "480/175", "480/175", "403/174"}));
  EXPECT_EQ(answers("no-answer", {"carol"}), (Kinds{"480/175", "403/174"}));
}

TEST_F(Forwarding, ProfileChangeAppliesToTheNextCall) {
  auto& alice = add_user("alice");
  for (const auto* name : {"bob", "carol", "dave"}) add_user(name);
  const auto reached = [&](const ProfileDocument& bob) {
    server.provision(bob);
    alice.call(id_of("bob"));
    alice.hang_up();
    return alice.last<Connected>().peer;
  };
  EXPECT_EQ(reached(forwarding("bob", "immediate", "carol")), id_of("carol"));
  EXPECT_EQ(reached(forwarding("bob", "immediate", "dave")), id_of("dave"));
  for (const auto* needed : {"call-forwarding-on", "allow-call-forwarding"}) {
    auto profile = forwarding("bob", "immediate", "dave");
    profile.permissions.erase(needed);
    EXPECT_EQ(reached(profile), id_of("bob")) << needed;
  }
}

TEST_F(Forwarding, FirstToAnswerCallIsNeverForwarded) {
  auto& alice = add_user(allowed("alice", {"allow-request-first-to-answer-call"}));
  auto& bob = add_user(forwarding("bob", "immediate", "erin"));
  auto& carol = add_user(forwarding("carol", "no-answer", "erin"));
  must(alice.engine().call_first_to_answer({bob.id(), carol.id()}));
  network.advance(15s);
  EXPECT_EQ(bob.calls() + carol.calls(), 2U);
  EXPECT_EQ(grants(), 0U);
}

TEST_F(Forwarding, ExplainSaysWhatWouldHappenAndSendsNothing) {
  NOT_IN_LAYOUT(partner, "explain does not ask a partner");
  auto& alice = add_user("alice");
  server.provision(forwarding("bob", "immediate", "carol"));
  server.provision(forwarding("dave", "no-answer", "desk"));
  network.forget_packets();
  const auto forwarded = server.node().explain({.from = alice.id(), .to = id_of("bob")}).decision.error();
  EXPECT_EQ(code_of(forwarded), "480/175");
  EXPECT_THAT(forwarded.cause, HasSubstr(uri_of("carol")));
  EXPECT_EQ(code_of(server.node().explain({.from = alice.id(), .to = id_of("dave")}).decision.error()),
            "403/145");
  network.settle();
  EXPECT_EQ(network.packets().size() + grants(), 0U);
}

TEST_F(Forwarding, RequestGoesToTheDeviceThatCalled) {
  auto& alice = add_user("alice");
  auto& her_other = add_user("alice");
  server.provision(forwarding("bob", "immediate", "carol"));
  add_user("carol");
  network.forget_packets();
  alice.call(id_of("bob"));
  EXPECT_EQ(alice.count<Connected>(), 1U);
  EXPECT_EQ(ladder(her_other), Kinds{});
}

}  // namespace
}  // namespace mcptt::test
