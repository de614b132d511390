// TS 23.379 10.15.3 steps 1 to 6: who is rung, and what the caller gets when nobody answers.
#include "tests/services/first_to_answer/first_to_answer.hpp"

namespace mcptt::test {
namespace {

using client::IncomingCall;

TEST_F(FirstToAnswer, EveryTargetRingsAndTheFirstToAnswerHearsTheCaller) {
  auto& alice = add_user(dispatcher());
  auto& bob = add_user("bob");
  auto& carol = add_user("carol");
  network.forget_packets();
  ring(alice, {"bob", "carol"});
  EXPECT_TRUE(bob.last<IncomingCall>().ringing);
  EXPECT_TRUE(carol.last<IncomingCall>().first_to_answer);

  carol.answer();
  EXPECT_EQ(alice.last<client::Connected>().peer, carol.id());
  EXPECT_EQ(ladder(alice), (Kinds{"> INVITE", "< 100 INVITE", "< 183 INVITE", "< 200 INVITE", "> ACK"}));
  EXPECT_EQ(ladder(bob),
            (Kinds{"< INVITE", "> 180 INVITE", "< CANCEL", "> 200 CANCEL", "> 487 INVITE", "< ACK"}));
  EXPECT_EQ(carol.last<media::FloorTaken>().talker, alice.id());
  const auto said = alice.talk(100ms);
  EXPECT_EQ(said.size(), 5U);
  EXPECT_EQ(carol.heard(), said);
  alice.hang_up();
  EXPECT_THAT(server.last_call(), HasSubstr("callee=" + uri_of("carol") + " status=200"));
  expect_nothing_left();
}

TEST_F(FirstToAnswer, InviteIsAlwaysManualAndThe200NamesTheWinner) {
  auto& alice = add_scripted_user(dispatcher());
  auto& bob = add_scripted_user("bob");
  ring(alice, {"bob", "carol"}, "Answer-Mode: Auto\r\n");
  const Sip& request = bob.take("INVITE");
  EXPECT_EQ(request.header("Priv-Answer-Mode"), "Manual");
  EXPECT_EQ(request.header("Answer-Mode"), "");
  EXPECT_THAT(request.text, HasSubstr("<session-type>first-to-answer</session-type>"));
  EXPECT_THAT(request.text, HasSubstr(R"(<mcptt-request-uri type="Normal"><mcpttURI>sip:bob@)"));
  EXPECT_THAT(request.text, Not(HasSubstr("carol")));

  const auto keyed = replaced(sdp_of(bob).content, "t=0 0\r\n", "t=0 0\r\na=key-mgmt:mikey Ym9i\r\n");
  const auto lie = info_part("<mcptt-called-party-id>" + uri_of("carol") + "</mcptt-called-party-id>");
  bob.reply(request, 200, {}, multipart({sdp_part(keyed), lie}));
  const Sip& ok = alice.take("200 INVITE");
  EXPECT_THAT(ok.text, HasSubstr(R"(<mcptt-called-party-id type="Normal"><mcpttURI>sip:bob@)"));
  EXPECT_THAT(ok.text, HasSubstr("a=key-mgmt:mikey Ym9i"));
}

TEST_F(FirstToAnswer, NeedsBothPermissions) {
  auto without_calls = dispatcher("carol");
  without_calls.permissions.erase("allow-private-call");
  EXPECT_EQ(ring(add_scripted_user("alice"), {"bob", "dave"}).code(), "403/156");
  EXPECT_EQ(ring(add_scripted_user(without_calls), {"bob", "dave"}).code(), "403/107");
}

TEST_F(FirstToAnswer, CallListFiltersTheTargetsUnlessAnyUserMayBeCalled) {
  auto profile = dispatcher();
  profile.call_list = {"bob"};
  auto& alice = add_user(profile);
  auto& bob = add_user("bob");
  auto& carol = add_user("carol");
  ring(alice, {"carol", "dave"});
  EXPECT_EQ(alice.refusal(), "403/153");
  ring(alice, {"bob", "carol"});
  EXPECT_EQ(bob.calls(), 1U);
  EXPECT_EQ(carol.count<IncomingCall>(), 0U);
  alice.hang_up();

  profile.permissions.insert("allow-private-call-to-any-user");
  server.provision(profile);
  ring(alice, {"bob", "carol"});
  EXPECT_EQ(bob.calls() + carol.calls(), 2U);
}

TEST_F(FirstToAnswer, DuplicatesAndTheCallerAreLeftOutBeforeTheLimitIsApplied) {
  server.settings.limits.targets = 2;
  auto& alice = add_scripted_user(dispatcher());
  auto& bob = add_scripted_user("bob");
  EXPECT_EQ(ring(alice, {"alice", "alice"}).code(), "403/145");
  const Sip& refusal = ring(alice, {"bob", "carol", "dave"});
  EXPECT_EQ(refusal.code(), "403/100");
  EXPECT_THAT(refusal.header("Warning"), HasSubstr("more than 2 targets"));
  ring(alice, {"bob", "alice", replaced(uri_of("bob"), "mcptt", "MCPTT"), "carol", "bob"});
  EXPECT_EQ(bob.take_all(), Kinds{"INVITE"});
  EXPECT_EQ(alice.take_all(), Kinds{});
}

TEST_F(FirstToAnswer, UpTo256TargetsRingByDefault) {
  if (server.layout() != Layout::one_node) server.settings.media.port_groups = 32;  // for 256 pairs
  auto& alice = add_user(dispatcher());
  std::vector<std::string> names;
  std::vector<User*> users;
  while (names.size() < 256)
    users.push_back(&add_user(names.emplace_back("u" + std::to_string(names.size())).c_str()));
  ring(alice, names);
  users[200]->answer();
  const auto said = alice.talk(40ms);
  for (auto* user : users) {
    EXPECT_EQ(user->count<IncomingCall>(), 1U);
    EXPECT_EQ(user->calls(), user == users[200] ? 1U : 0U);
    EXPECT_EQ(user->heard().size(), user == users[200] ? 2U : 0U);
  }
  alice.hang_up();
  names.emplace_back("one-more");
  ring(alice, names);
  EXPECT_EQ(alice.refusal(), "403/100");
  expect_nothing_left();
}

TEST_F(FirstToAnswer, AllDevicesRingUnlessOneIsDesignated) {
  auto& alice = add_user(dispatcher());
  auto& radio = add_user("bob");
  auto& console = add_user("bob");
  ring(alice, {"bob"});
  EXPECT_EQ(radio.calls() + console.calls(), 2U);
  console.decline();
  radio.answer();
  EXPECT_EQ(alice.count<client::Connected>(), 1U);
  alice.hang_up();

  server.node_of(radio.id().str()).designate(radio.id(), radio.engine().settings().client_id);
  ring(alice, {"bob"});
  EXPECT_EQ(radio.calls(), 1U);
  EXPECT_EQ(console.calls(), 0U);
}

TEST_F(FirstToAnswer, IsNeverForwarded) {
  auto& alice = add_user(dispatcher());
  auto& carol = add_user("carol");
  ProfileDocument profile{"bob"};
  profile.permissions.insert(
      {"allow-call-forwarding", "call-forwarding-on", "allow-call-forward-manual-input"});
  auto& bob = add_user(profile);
  for (const std::string condition : {"immediate", "no-answer"}) {
    profile.extensions = "<call-forwarding-target>" + uri_of("carol") +
                         "</call-forwarding-target><call-forwarding-condition>" + condition +
                         "</call-forwarding-condition>";
    server.provision(profile);
    ring(alice, {"bob"});
    EXPECT_FALSE(bob.engine().forward(bob.newest_call(), carol.id()));
    network.advance(44s);
    EXPECT_EQ(bob.calls(), 1U);
    network.advance(1s);  // 11.1.1.2.1.2 step 8d
    EXPECT_EQ(alice.calls(), 0U);
    EXPECT_EQ(alice.refusal(), "480");
  }
  EXPECT_EQ(carol.count<IncomingCall>(), 0U);
}

TEST_F(FirstToAnswer, ClientInAnotherCallIsBusy) {
  auto& alice = add_user(dispatcher());
  add_user("bob").call(add_user("carol"));
  ring(alice, {"bob", "dave"});
  EXPECT_EQ(alice.refusal(), "486");
}

TEST_F(FirstToAnswer, CallerGetsTheMostUsefulFailureWhicheverComesFirst) {
  struct Failure {
    int status;
    const char* headers;
    const char* seen;
  };
  const std::vector<Failure> least_useful_first{{500, "", "500"},
                                                {404, "", "404"},
                                                {403, "", "403"},
                                                {488, "", "488"},
                                                {480, "Warning: 399 b \"175 call is forwarded\"\r\n", "480"},
                                                {480, "Warning: 399 b \"110 no\"\r\n", "480/110"},
                                                {486, "", "486"}};
  auto& alice = add_user(dispatcher());
  auto& bob = add_scripted_user("bob");
  auto& carol = add_scripted_user("carol");
  for (std::size_t i = 1; i < least_useful_first.size(); ++i) {
    for (const std::size_t swap : {0U, 1U}) {
      const auto& first = least_useful_first[i - swap];
      const auto& second = least_useful_first[i - 1 + swap];
      ring(alice, {"bob", "carol"});
      bob.reply(bob.take("INVITE"), first.status, first.headers);
      EXPECT_EQ(alice.calls(), 1U);
      carol.reply(carol.take("INVITE"), second.status, second.headers);
      EXPECT_EQ(alice.refusal(), least_useful_first[i].seen);
    }
  }
  expect_nothing_left();
}

TEST_F(FirstToAnswer, TargetsThatCannotBeCalledCountAsFailures) {
  auto& alice = add_user(dispatcher());
  add_user(ProfileDocument{"bob", {}});
  ring(alice, {"carol", "dave"});
  EXPECT_EQ(alice.refusal(), "404");
  ring(alice, {"bob", "carol"});
  EXPECT_EQ(alice.refusal(), "403/127");
  expect_nothing_left();
}

TEST_F(FirstToAnswer, RingLimitAndTheCallersCancelStopEveryTarget) {
  server.settings.calls.ring_limit = 10s;
  auto& alice = add_user(dispatcher());
  auto& bob = add_user("bob");
  auto& carol = add_user("carol");
  ring(alice, {"bob", "carol"});
  alice.hang_up();
  EXPECT_EQ(bob.calls() + carol.calls(), 0U);
  ring(alice, {"bob", "carol", "dave"});
  network.advance(10s);
  EXPECT_EQ(alice.refusal(), "480");
  EXPECT_EQ(bob.calls() + carol.calls(), 0U);
  expect_nothing_left();
}

}  // namespace
}  // namespace mcptt::test
