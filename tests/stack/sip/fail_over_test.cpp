// RFC 3263 4.3, and the probes that spare requests a dead hop.
#include "tests/stack/sip/hops_fixture.hpp"

namespace mcptt::test {
namespace {

struct TwoHops : ChoiceOfHops {
  TwoHops() { use({"sip:192.0.2.200;transport=udp", "sip:192.0.2.201;transport=udp"}); }

  using States = std::vector<std::pair<std::string, bool>>;
  States states() { return server.node().endpoint().next_hops().states(); }
};

TEST_F(TwoHops, TheFirstGetsEverythingWhileItIsUpAndMayRingLong) {
  call();
  const Sip& request = first.take("INVITE");
  first.reply(request, 180);
  network.advance(50s);
  first.reply(request, 200, {}, sdp_of(first));
  EXPECT_EQ(alice.take_all(), (Kinds{"100 INVITE", "180 INVITE", "200 INVITE"}));
  EXPECT_EQ(news_of(first), Kinds{"ACK"});
  EXPECT_EQ(news_of(second), Kinds{});
}

TEST_F(TwoHops, ASilentOneIsLeftAfterFiveSecondsAndSparedTheNextCall) {
  probe_answers[first.local().host] = 0;
  call();
  network.advance(5s);
  const Sip& request = second.take("INVITE");
  EXPECT_NE(request.header("Via"), first.take("INVITE").header("Via"));
  const Sip& ok = second.reply(request, 200, {}, sdp_of(second));
  alice.acknowledge(alice.take("200 INVITE"));
  EXPECT_EQ(news_of(second), Kinds{"ACK"});
  second.ask(second.write_in_dialog(ok, "BYE"));
  expect_nothing_left();
  EXPECT_EQ(times(first, "INVITE"), (Milliseconds{0, 500, 1500, 3500}));

  call();
  EXPECT_EQ(news_of(second), Kinds{"INVITE"});
}

TEST_F(TwoHops, A503MovesOnAtOnceAndTheCancelFollows) {
  const Sip& original = call();
  const Sip& refused = first.take("INVITE");
  first.reply(refused, 100);
  first.reply(refused, 503);
  const Sip& request = second.take("INVITE");
  second.reply(request, 180);
  alice.send(Peer::write_cancel(original));
  EXPECT_EQ(second.take("CANCEL").header("Via"), request.header("Via"));
  second.reply(request, 487);
  EXPECT_EQ(news_of(second), Kinds{"ACK"});
  EXPECT_EQ(news_of(first), Kinds{"ACK"});
  expect_nothing_left();
}

TEST_F(TwoHops, OtherFailuresAndA503AfterRingingAreFinal) {
  for (const int status : {408, 480, 500, 503}) {
    call();
    const Sip& request = first.take("INVITE");
    if (status == 503) first.reply(request, 180);
    first.reply(request, status);
    EXPECT_EQ(calls(), 0U) << status;
  }
  EXPECT_EQ(news_of(second), Kinds{});
}

TEST_F(TwoHops, ACallThatIsCancelledGoesNoFurther) {
  alice.send(Peer::write_cancel(call()));
  expect_nothing_left();
  EXPECT_EQ(news_of(second), Kinds{});
}

TEST_F(TwoHops, ALate200FromTheOneThatWasLeftIsAcknowledgedAndEnded) {
  call();
  network.advance(5s);
  const Sip& late = first.take("INVITE");
  first.take_all();
  first.reply(late, 200, {}, sdp_of(first), "late");
  EXPECT_EQ(news_of(first), (Kinds{"ACK", "BYE"}));
  EXPECT_EQ(alice.take_all(), Kinds{"100 INVITE"});
  second.reply(second.take("INVITE"), 200, {}, sdp_of(second));
  EXPECT_EQ(alice.take_all(), Kinds{"200 INVITE"});
}

TEST_F(TwoHops, LateRingingFromTheOneThatWasLeftIsCancelled) {
  call();
  network.advance(5s);
  const Sip& late = first.take("INVITE");
  first.reply(late, 180);
  EXPECT_EQ(first.take("CANCEL").header("Via"), late.header("Via"));
  EXPECT_EQ(alice.take_all(), Kinds{"100 INVITE"});
  expect_nothing_left();
}

TEST_F(TwoHops, AForkBehindTheHopIsStillEnded) {
  call();
  const Sip& request = first.take("INVITE");
  first.reply(request, 200, {}, sdp_of(first), "one");
  first.reply(request, 200, {}, sdp_of(first), "two");
  EXPECT_EQ(first.take("BYE").message.to.tag(), "two");
}

TEST_F(TwoHops, HoweverManyAreSilentTheCallerHearsWithin32Seconds) {
  Lines many;
  many.reserve(10);
  for (int i = 0; i < 10; ++i) many.push_back(std::string("sip:192.0.2.").append(std::to_string(200 + i)));
  use(many);
  call();
  network.advance(32s);
  EXPECT_EQ(times(alice, "408 INVITE"), Milliseconds{32000});
  expect_nothing_left();
}

TEST_F(TwoHops, AreStillTriedWhenBothAreDown) {
  probe_answers = {{first.local().host, 0}, {second.local().host, 503}};
  network.advance(20s);
  ASSERT_EQ(logged("event=next_hop_down").size(), 2U);
  call();
  first.reply(first.take("INVITE"), 180);
  EXPECT_EQ(alice.take_all(), (Kinds{"100 INVITE", "180 INVITE"}));
  EXPECT_EQ(logged("event=next_hop_up").size(), 1U);
}

TEST_F(TwoHops, ARefusedConnectionMovesOnAtOnce) {
  use({"sip:192.0.2.200;transport=tcp", "sip:192.0.2.201;transport=udp"});
  EXPECT_THAT(logged("event=next_hop_down").at(0), HasSubstr("no connection"));
  call();
  EXPECT_EQ(times(second, "INVITE"), Milliseconds{0});
}

TEST_F(TwoHops, AMessageAndASubscribeMoveOnToo) {
  send(sip::Method::subscribe);
  first.reply(first.take("SUBSCRIBE"), 503);
  second.reply(second.take("SUBSCRIBE"), 200);
  network.advance(10s);
  ASSERT_TRUE(states().at(0).second);

  probe_answers[first.local().host] = 0;
  send(sip::Method::message);
  network.advance(5s);
  second.reply(second.take("MESSAGE"), 202);
  first.reply(first.take("MESSAGE"), 200);
  expect_nothing_left();
  EXPECT_EQ(statuses, (std::vector{200, 202}));
}

TEST_F(TwoHops, AMessageStaysWithASlowHopThatAnswersAProbe) {
  send(sip::Method::message);
  network.advance(20s);
  first.reply(first.take("MESSAGE"), 200);
  EXPECT_EQ(statuses, std::vector{200});
  EXPECT_EQ(news_of(second), Kinds{});
}

TEST_F(TwoHops, ProbesFindAHopDownAndUpAgain) {
  const std::string name = "sip:192.0.2.200:5060;transport=udp";
  probe_answers = {{first.local().host, 0}, {second.local().host, 404}};
  network.advance(1min);
  EXPECT_EQ(times(second, "OPTIONS"), (Milliseconds{10000, 20000, 30000, 40000, 50000, 60000}));
  EXPECT_EQ(states(), (States{{name, false}, {"sip:192.0.2.201:5060;transport=udp", true}}));
  ASSERT_EQ(logged("event=next_hop_down").size(), 1U);
  EXPECT_THAT(logged("event=next_hop_down").at(0), HasSubstr(name));
  EXPECT_EQ(transactions(), 0U);

  probe_answers.clear();
  network.advance(15s);
  EXPECT_EQ(logged("event=next_hop_up").size(), 1U);
  call();
  EXPECT_EQ(news_of(first), Kinds{"INVITE"});
}

TEST_F(TwoHops, RetryAfterPutsOffTheNextProbe) {
  call();
  first.reply(first.take("INVITE"), 503, "Retry-After: 45\r\n");
  network.advance(50s);
  EXPECT_EQ(times(first, "OPTIONS"), Milliseconds{45000});
}

TEST_F(ChoiceOfHops, ASingleHopIsNotProbed) {
  network.dns().set_hosts("core.example.org", {"192.0.2.200"});
  for (const auto* only : {"sip:192.0.2.200", "sip:core.example.org"}) {
    use({only});
    network.advance(1min);
    EXPECT_EQ(first.take_all(), Kinds{});
  }
}

// `second` is the S-CSCF that registered bob, and `first` the configured hop.
struct LearntScscf : ChoiceOfHops {
  void learn(const std::string& contact) {
    use({"sip:192.0.2.200;transport=udp"});
    const auto request = bob.write("REGISTER", psi, "Contact: <" + contact + ">\r\nExpires: 6000\r\n");
    ASSERT_EQ(bob.ask(replaced(request, "From: <sip:bob@", "From: <sip:scscf@")).code(), "200");
  }
};

TEST_F(LearntScscf, ThatIsGivenByNameIsLookedUp) {
  network.dns().set_hosts("scscf.example.org", {"192.0.2.201"});
  learn("sip:scscf.example.org:5060");
  call();
  EXPECT_EQ(second.take("INVITE").header("Route"), "<sip:scscf.example.org:5060;lr>");
}

TEST_F(LearntScscf, WhoseNameIsUnknownHereIsLeftToTheNextHop) {
  learn("sip:scscf.example.org");
  call();
  EXPECT_EQ(first.take("INVITE").header("Route"), "<sip:scscf.example.org;lr>");
}

TEST_F(LearntScscf, ThatIsDeadIsLeftOutOfTheRouteUntilItIsBack) {
  learn("sip:192.0.2.201");
  probe_answers[second.local().host] = 0;
  call();
  network.advance(5s);
  const Sip& request = first.take("INVITE");
  EXPECT_EQ(request.header("Route"), "");
  first.reply(request, 486);
  call();
  first.reply(first.take("INVITE"), 486);

  probe_answers.clear();
  expect_nothing_left();
  EXPECT_TRUE(server.node().endpoint().next_hops().states().empty());
  second.take_all();
  call();
  EXPECT_EQ(second.take_all(), Kinds{"INVITE"});
}

TEST_F(LearntScscf, ThatStaysDeadAndUnwantedIsForgotten) {
  learn("sip:192.0.2.201");
  probe_answers[second.local().host] = 0;
  call();
  network.advance(9min);
  EXPECT_EQ(server.node().endpoint().next_hops().states().size(), 1U);
  network.advance(2min);
  EXPECT_TRUE(server.node().endpoint().next_hops().states().empty());
}

}  // namespace
}  // namespace mcptt::test
