// RFC 3261 22.3: a core that challenges more than REGISTER.
#include "tests/client/engine/scripted_core.hpp"

namespace mcptt::test {
namespace {

using Challenged = ScriptedCore;

TEST_F(Challenged, InviteIsSentAgainAndTheCallGoesOn) {
  auto& alice = log_on();
  alice.call(id_of("bob"));
  const auto& first = core.take("INVITE");
  challenge(first, 407, "p1");
  core.take("ACK");
  const auto& second = core.take("INVITE");
  EXPECT_TRUE(proves(second, "Proxy-Authorization", challenge_of("p1")));
  EXPECT_EQ(second.message.cseq, first.message.cseq + 1);
  for (const auto* name : {"Call-ID", "From", "To", "Route"})
    EXPECT_EQ(second.header(name), first.header(name));
  core.reply(second, 200, {}, sdp_of(core));
  EXPECT_EQ(alice.count<client::Connected>(), 1U);
  EXPECT_EQ(alice.refusal(), "none");
  alice.hang_up();
  EXPECT_EQ(core.take_all(), (Kinds{"ACK", "BYE"}));

  alice.call(id_of("bob"));
  EXPECT_TRUE(proves(core.take("INVITE"), "Proxy-Authorization", challenge_of("p1"), 2));
}

TEST_F(Challenged, InviteThatIsChallengedTwiceFails) {
  auto& alice = log_on();
  alice.call(id_of("bob"));
  challenge(core.take("INVITE"), 407, "p1");
  challenge(core.take("INVITE"), 407, "p2");
  EXPECT_EQ(core.take_all(), (Kinds{"ACK", "ACK"}));
  EXPECT_EQ(alice.refusal(), "407");
}

TEST_F(Challenged, InviteThatWasGivenUpIsNotSentAgain) {
  auto& alice = log_on();
  alice.call(id_of("bob"));
  const auto& first = core.take("INVITE");
  alice.hang_up();
  challenge(first, 407, "p1");
  EXPECT_EQ(core.take_all(), Kinds{"ACK"});
}

TEST_F(Challenged, ForeignRealmGetsNoAnswer) {
  auto& alice = log_on();
  alice.call(id_of("bob"));
  core.reply(core.take("INVITE"), 401, "WWW-Authenticate: Digest realm=\"far.example\", nonce=\"n\"\r\n");
  EXPECT_EQ(core.take_all(), Kinds{"ACK"});
  EXPECT_EQ(alice.refusal(), "401");
}

TEST_F(Challenged, PreEstablishedSessionOpens) {
  auto& alice = log_on(service_route, [](auto& settings) { settings.sessions = 1; });
  challenge(core.take("INVITE"), 407, "p1");
  const auto& second = core.take("INVITE");
  EXPECT_TRUE(proves(second, "Proxy-Authorization", challenge_of("p1")));
  core.reply(second, 200, {}, sdp_of(core));
  EXPECT_EQ(alice.count<client::SessionOpened>(), 1U);
  EXPECT_EQ(alice.count<client::SessionRefused>(), 0U);
}

TEST_F(Challenged, SubscribeIsSentAgainOnce) {
  auto& alice = log_on();
  alice.engine().query_aliases(id_of("bob"));
  network.settle();
  challenge(core.take("SUBSCRIBE"), 407, "p1");
  const auto& second = core.take("SUBSCRIBE");
  EXPECT_TRUE(proves(second, "Proxy-Authorization", challenge_of("p1")));
  EXPECT_EQ(alice.count<client::AliasQueryRefused>(), 0U);
  challenge(second, 407, "p2");
  network.advance(40s);
  EXPECT_EQ(core.take_all(), Kinds{});
  EXPECT_EQ(alice.count<client::AliasQueryRefused>(), 1U);
}

TEST_F(Challenged, PublishAndMessageAreSentAgain) {
  auto& alice = start();
  core.reply(core.take("REGISTER"), 200);
  challenge(core.take("PUBLISH"), 407, "p1");
  EXPECT_TRUE(proves(accept_publish(), "Proxy-Authorization", challenge_of("p1")));
  EXPECT_EQ(alice.count<client::Authorised>(), 1U);

  must(alice.engine().request_call_back(id_of("bob")));
  network.settle();
  challenge(core.take("MESSAGE"), 407, "p2", ", stale=true");
  const auto& second = core.take("MESSAGE");
  EXPECT_TRUE(proves(second, "Proxy-Authorization", challenge_of("p2")));
  core.reply(second, 200);
  EXPECT_EQ(alice.count<client::RequestRefused>(), 0U);
}

}  // namespace
}  // namespace mcptt::test
