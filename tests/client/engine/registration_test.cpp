// RFC 3261 10.2, RFC 3608 and TS 24.229 5.1.1, against a scripted registrar.
#include "tests/client/engine/scripted_core.hpp"

namespace mcptt::test {
namespace {

using client::AuthorisationFailed;
using client::Authorised;

class Registering : public ScriptedCore {
 protected:
  static void token_in_register(client::Settings& settings) {
    settings.authorisation = client::Settings::Authorisation::by_register;
  }
  const Sip& register_after(Duration time) {
    network.advance(time - 100ms);
    EXPECT_EQ(core.take_all(), Kinds{});
    network.advance(200ms);
    return core.take("REGISTER");
  }
};

TEST_F(Registering, PlainRegisterIsFollowedByPublishWithTheTokenAlongTheServiceRoute) {
  auto& alice = start();
  const auto& first = core.take("REGISTER");
  EXPECT_EQ(first.message.request_uri, "sip:ims.example.org");
  EXPECT_EQ(first.header("To"), "<sip:alice@ims.example.org>");
  EXPECT_EQ(first.header("Authorization"),
            R"(Digest username="alice@ims.example.org", realm="ims.example.org", nonce="", )"
            R"(uri="sip:ims.example.org", response="")");
  challenge(first, 401, "n1");

  const auto& second = core.take("REGISTER");
  EXPECT_TRUE(proves(second, "Authorization", challenge_of("n1"))) << second.text;
  EXPECT_EQ(second.message.call_id, first.message.call_id);
  EXPECT_EQ(second.message.cseq, first.message.cseq + 1);
  EXPECT_EQ(second.message.body, "");
  EXPECT_THAT(second.text, Not(HasSubstr(password)));
  core.reply(second, 200, "Service-Route: <sip:a;lr>, <sip:b;lr>\r\nService-Route: <sip:c;lr>\r\n");

  const auto& published = accept_publish();
  EXPECT_THAT(published.text, HasSubstr("Route: <sip:a;lr>\r\nRoute: <sip:b;lr>\r\nRoute: <sip:c;lr>\r\n"));
  EXPECT_EQ(published.header("P-Preferred-Identity"), "<sip:alice@ims.example.org>");
  EXPECT_EQ(published.header("Authorization"), "");
  EXPECT_TRUE(published.body().info->access_token);
  EXPECT_EQ(alice.count<Authorised>(), 1U);
}

TEST_F(Registering, TokenInRegisterSurvivesTheChallengeAndThePublishWaitsForTheServer) {
  auto& alice = start(token_in_register);
  challenge(core.take("REGISTER"), 401, "n1");
  const auto& second = core.take("REGISTER");
  EXPECT_TRUE(second.body().info->access_token);
  core.reply(second, 200);
  core.reply(core.take("PUBLISH"), 404, "Warning: 399 pf \"141 user unknown\"\r\n");
  network.advance(150ms);
  EXPECT_FALSE(accept_publish().body().info->access_token);
  EXPECT_EQ(alice.count<Authorised>(), 1U);
  EXPECT_EQ(alice.count<AuthorisationFailed>(), 0U);
}

TEST_F(Registering, TokenThatTheServerNeverTakesFailsOnceAndTheContactIsRemoved) {
  auto& alice = start(token_in_register);
  core.reply(core.take("REGISTER"), 200);
  for (const auto pause : {110ms, 210ms, 410ms, 810ms, 1610ms, 0ms}) {
    core.reply(core.take("PUBLISH"), 404, "Warning: 399 pf \"141 user unknown\"\r\n");
    network.advance(pause);
  }
  EXPECT_EQ(core.take("REGISTER").header("Expires"), "0");
  ASSERT_EQ(alice.count<AuthorisationFailed>(), 1U);
  EXPECT_THAT(alice.last<AuthorisationFailed>().refusal.explain(), HasSubstr("the token in REGISTER"));
}

TEST_F(Registering, WrongPasswordFailsOnce) {
  auto& alice = start();
  challenge(core.take("REGISTER"), 401, "n1");
  challenge(core.take("REGISTER"), 401, "n2");
  network.advance(1h);
  EXPECT_EQ(core.take_all(), Kinds{});
  ASSERT_EQ(alice.count<AuthorisationFailed>(), 1U);
  EXPECT_EQ(alice.last<AuthorisationFailed>().refusal.cause,
            "the SIP password of alice@ims.example.org is not accepted");
}

TEST_F(Registering, ForbiddenAfterAnAnswerPointsAtThePassword) {
  auto& alice = start([](auto& settings) { settings.sip_account->user = "impi"; });
  challenge(core.take("REGISTER"), 401, "n1");
  core.reply(core.take("REGISTER"), 403);
  EXPECT_EQ(alice.last<AuthorisationFailed>().refusal.cause, "the SIP password of impi may be wrong");
}

TEST_F(Registering, ChallengeWithoutAPasswordSaysSo) {
  auto& alice = start([](auto& settings) { settings.sip_account->password.clear(); });
  challenge(core.take("REGISTER"), 401, "n1");
  EXPECT_EQ(core.take_all(), Kinds{});
  EXPECT_EQ(alice.last<AuthorisationFailed>().refusal.cause, "a SIP password is needed");
}

TEST_F(Registering, ChallengeOfAnUnknownKindSaysSo) {
  auto& alice = start();
  challenge(core.take("REGISTER"), 401, "n1", ", algorithm=AKAv1-MD5");
  EXPECT_EQ(core.take_all(), Kinds{});
  EXPECT_THAT(alice.last<AuthorisationFailed>().refusal.cause, HasSubstr("algorithm"));
}

TEST_F(Registering, StaleNoncesAreAnsweredButNotForEver) {
  auto& alice = start();
  for (const auto* nonce : {"n1", "n2", "n3"}) challenge(core.take("REGISTER"), 401, nonce, ", stale=true");
  const auto& fourth = core.take("REGISTER");
  EXPECT_TRUE(proves(fourth, "Authorization", challenge_of("n3")));
  challenge(fourth, 401, "n4", ", stale=true");
  challenge(core.take("REGISTER"), 401, "n5", ", stale=true");
  EXPECT_EQ(core.take_all(), Kinds{});
  EXPECT_EQ(alice.count<AuthorisationFailed>(), 1U);
}

TEST_F(Registering, ProxyAndRegistrarAreBothAnsweredByTheTopmostKnownAlgorithm) {
  start();
  const std::string proxy = R"(Digest realm="visited.example", nonce="p", qop="auth")";
  core.reply(core.take("REGISTER"), 407, "Proxy-Authenticate: " + proxy + "\r\n");
  const auto sha = challenge_of("n", ", algorithm=SHA-256");
  core.reply(core.take("REGISTER"), 401,
             fmt::format("WWW-Authenticate: {}\r\nWWW-Authenticate: {}\r\nWWW-Authenticate: {}\r\n",
                         challenge_of("n", ", algorithm=AKAv2-SHA-256"), sha, challenge_of("n")));
  const auto& third = core.take("REGISTER");
  EXPECT_TRUE(proves(third, "Proxy-Authorization", proxy, 2)) << third.text;
  EXPECT_TRUE(proves(third, "Authorization", sha)) << third.text;
}

TEST_F(Registering, RefreshFollowsOurOwnContactAndReplacesTheServiceRoute) {
  auto& alice = log_on(
      "Contact: <sip:mcptt@10.1.0.9:5060>;expires=3000, <sip:mcptt@10.1.0.1:5060;transport=tcp>;expires=9\r\n"
      "Contact: <sip:mcptt@10.1.0.1:5060>;expires=120\r\nExpires: 3600\r\nService-Route: <sip:old;lr>\r\n");
  const auto& refresh = register_after(60s);
  EXPECT_TRUE(proves(refresh, "Authorization", challenge_of("n1"), 2));
  EXPECT_EQ(refresh.header("Route"), "");
  challenge(refresh, 401, "n2");
  core.reply(core.take("REGISTER"), 200, "Expires: 200\r\nService-Route: <sip:new;lr>\r\n");
  core.reply(register_after(100s), 200, "Service-Route: <sip:newer;lr>\r\n");
  alice.call(id_of("bob"));
  EXPECT_EQ(core.take("INVITE").header("Route"), "<sip:newer;lr>");
  EXPECT_EQ(alice.count<Authorised>(), 1U);
}

TEST_F(Registering, RewrittenContactIsRefreshedByTheShortestExpiry) {
  log_on("Contact: <sip:x@192.0.2.7:1>;expires=900, <sip:mcptt@192.0.2.8:2>;expires=80\r\n");
  EXPECT_EQ(register_after(40s).header("Expires"), "3600");
}

TEST_F(Registering, IntervalTooBriefIsLengthenedOnce) {
  auto& alice = start();
  core.reply(core.take("REGISTER"), 423, "Min-Expires: 7200\r\n");
  const auto& longer = core.take("REGISTER");
  EXPECT_EQ(longer.header("Expires"), "7200");
  core.reply(longer, 423, "Min-Expires: 9000\r\n");
  EXPECT_EQ(core.take_all(), Kinds{});
  EXPECT_EQ(alice.last<AuthorisationFailed>().refusal.status, 423);
}

TEST_F(Registering, AnyFailedRefreshLeadsToANewRegistration) {
  auto& alice = log_on("Expires: 60\r\n");
  for (const int status : {500, 403, 481}) {
    network.advance(30s + 100ms);
    core.reply(core.take("REGISTER"), status);
    if (status == 500) network.advance(1s);
    core.reply(core.take("REGISTER"), 200, "Expires: 60\r\n");
    EXPECT_TRUE(accept_publish().body().info->access_token);
    core.take_all();
  }
  EXPECT_EQ(alice.count<Authorised>(), 4U);
}

TEST_F(Registering, PasswordThatIsChangedMeanwhileFailsOnce) {
  auto& alice = log_on("Expires: 60\r\n");
  challenge(register_after(30s), 401, "n2");
  challenge(core.take("REGISTER"), 401, "n3");
  network.advance(1h);
  EXPECT_EQ(core.take_all(), Kinds{});
  EXPECT_EQ(alice.count<AuthorisationFailed>(), 1U);
}

TEST_F(Registering, LostConnectionLeadsToANewRegistration) {
  Peer by_tcp{network, address("10.2.0.2:5060"), address("10.1.0.1:5060"), Protocol::tcp};
  auto& alice = start([&](auto& settings) { settings.server = {by_tcp.local(), Protocol::tcp}; });
  for (int round = 0; round < 2; ++round) {
    by_tcp.reply(by_tcp.take("REGISTER"), 200);
    by_tcp.reply(by_tcp.take("PUBLISH"), 200);
    by_tcp.disconnect();
    network.advance(2s);
  }
  EXPECT_EQ(alice.count<client::ConnectionLost>(), 2U);
  EXPECT_EQ(alice.count<Authorised>(), 2U);
}

TEST_F(Registering, LogOffUnpublishesAndThenRemovesTheContact) {
  auto& alice = log_on();
  alice.log_off();
  EXPECT_EQ(accept_publish().header("Expires"), "0");
  challenge(core.take("REGISTER"), 401, "n2");
  const auto& last = core.take("REGISTER");
  EXPECT_EQ(last.header("Expires"), "0");
  EXPECT_TRUE(proves(last, "Authorization", challenge_of("n2")));
  EXPECT_EQ(alice.count<client::LoggedOff>(), 0U);
  core.reply(last, 200);
  network.advance(2h);
  EXPECT_EQ(core.take_all(), Kinds{});
  EXPECT_EQ(alice.count<client::LoggedOff>(), 1U);
}

TEST_F(Registering, ChallengeAfterLogOffDoesNotRegisterAgain) {
  auto& alice = start();
  const auto& first = core.take("REGISTER");
  alice.log_off();
  challenge(first, 401, "n1");
  EXPECT_EQ(core.take_all(), Kinds{"PUBLISH"});
}

}  // namespace
}  // namespace mcptt::test
