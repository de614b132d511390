// RFC 8445 7.3 and 9, and RFC 8839, as a lite agent.
#include "tests/server/sessions/sessions.hpp"
#include "tests/stack/media/stun_by_hand.hpp"

namespace mcptt::test {
namespace {

std::string with_ice(const HandsetMedia& media, std::string_view fragment = "ue01") {
  const auto candidate = [](int component, const MediaSocket& socket) {
    return fmt::format("a=candidate:1 {} UDP 2130706431 {} {} typ host\r\n", component,
                       socket.local().host.to_string(), socket.local().port);
  };
  const auto credentials = fmt::format("a=ice-ufrag:{0}\r\na=ice-pwd:{0}passwordpasswordpass\r\n", fragment);
  const auto sdp = replaced(media.sdp(), "m=audio", credentials + "m=audio");
  return replaced(sdp, "m=application",
                  candidate(1, media.rtp) + candidate(2, media.rtcp) + "m=application") +
         candidate(1, media.control);
}

struct IceCredentials {
  explicit IceCredentials(const Sip& answer)
      : fragment(line_after(answer, "a=ice-ufrag:")), password(line_after(answer, "a=ice-pwd:")) {}

  std::string fragment;
  std::string password;
};

class Ice : public Sessions {
 protected:
  // Whether the check is answered. An answer must be the right one.
  static bool check(MediaSocket& from, const Address& to, const IceCredentials& credentials,
                    bool nominates = false) {
    from.take_all();
    from.send(to, binding_request(credentials.fragment + ":ue01", credentials.password, nominates));
    const auto answers = from.take_all();
    if (!answers.empty()) {
      EXPECT_EQ(answers, Datagrams{binding_success(from.local(), credentials.password)});
    }
    return !answers.empty();
  }
  static bool check_all(HandsetMedia& media, const IceCredentials& credentials, bool nominates = false) {
    return check(media.rtp, media.server.rtp, credentials, nominates) &&
           check(media.rtcp, media.server.rtcp, credentials, nominates) &&
           check(media.control, media.server.control, credentials, nominates);
  }
};
IN_BOTH_DEPLOYMENTS(Ice);

TEST_P(Ice, OfferWithoutCandidatesIsAnsweredWithout) {
  const auto credentials_only =
      alice.media.sdp() + "a=ice-ufrag:ue01\r\na=ice-pwd:passwordpasswordpassword\r\n";
  for (const auto& offer : {alice.media.sdp(), credentials_only}) {
    const auto& ok = alice.open(offer);
    EXPECT_THAT(ok.text, Not(HasSubstr("a=ice")));
    EXPECT_THAT(ok.text, Not(HasSubstr("a=candidate")));
  }
}

TEST_P(Ice, EachPortIsACandidateAndAnswersChecksInBothFamilies) {
  HandsetMedia over_ipv6(network, address("[2001:db8::7]:40000"));
  for (auto* media : {&alice.media, &over_ipv6}) {
    const auto& ok = alice.open(with_ice(*media));
    media->server = media_addresses_in(ok);
    const IceCredentials credentials(ok);
    EXPECT_THAT(ok.text, HasSubstr("\r\na=ice-lite\r\n"));
    EXPECT_GE(credentials.fragment.size(), 4U);
    EXPECT_GE(credentials.password.size(), 22U);
    for (const auto& port : {media->server.rtp, media->server.rtcp, media->server.control})
      EXPECT_THAT(ok.text, HasSubstr(fmt::format(" {} {} typ host\r\n", port.host.to_string(), port.port)));
    EXPECT_TRUE(check_all(*media, credentials));
  }
}

TEST_P(Ice, ClientThatNeverChecksIsReachedAtItsDefaultAddress) {
  alice.open(with_ice(alice.media));
  expect_alice_can_call();
}

TEST_P(Ice, NominationReachesAClientBehindANatAndOutlastsARefresh) {
  HandsetMedia outside(network, address("203.0.113.5:61000"));
  const IceCredentials credentials(bob.open(with_ice(bob.media)));
  outside.server = bob.media.server;
  alice.open();
  EXPECT_TRUE(check_all(outside, credentials));
  alice.leave(connect_sessions());
  bob.accept_disconnect();
  bob.media.take_all();

  EXPECT_TRUE(check_all(outside, credentials, true));
  EXPECT_EQ(bob.in_session("INVITE", with_ice(bob.media)).message.body, bob.session().message.body);
  alice.call("bob");
  alice.accept_connect();
  outside.take("Connect");
  outside.acknowledge();
  expect_heard(outside, alice.media);
  EXPECT_EQ(bob.media.take_all(), Kinds{});
}

TEST_P(Ice, WrongPasswordOrFragmentIsNotAnsweredAndMovesNothing) {
  const IceCredentials right(alice.open(with_ice(alice.media)));
  const IceCredentials bobs(bob.open(with_ice(bob.media)));
  bob.in_session("BYE");
  MediaSocket elsewhere(network, address("203.0.113.5:61000"));
  IceCredentials wrong = right;
  wrong.password = bobs.password;
  EXPECT_FALSE(check(elsewhere, alice.media.server.control, wrong, true));
  wrong = right;
  wrong.fragment += 'x';
  EXPECT_FALSE(check(elsewhere, alice.media.server.control, wrong, true));
  EXPECT_FALSE(check(elsewhere, bob.media.server.control, bobs, true));
  EXPECT_EQ(server.node().media_counters().dropped(server::DropReason::unknown_source), 3U);
  expect_alice_can_call();
}

TEST_P(Ice, RestartBringsNewCredentialsAndEndsTheOld) {
  const IceCredentials first(alice.open(with_ice(alice.media)));
  const IceCredentials second(alice.in_session("INVITE", with_ice(alice.media, "ue02")));
  EXPECT_NE(second.fragment, first.fragment);
  EXPECT_NE(second.password, first.password);
  EXPECT_FALSE(check_all(alice.media, first));
  EXPECT_TRUE(check_all(alice.media, second));
}

TEST_P(Ice, RestartInACallIsAnsweredWithNewCredentials) {
  const IceCredentials first(alice.open(with_ice(alice.media)));
  bob.open();
  connect_sessions();
  const IceCredentials second(alice.in_session("INVITE", with_ice(alice.media, "ue02")));
  EXPECT_NE(second.fragment, first.fragment);
  HandsetMedia outside(network, address("203.0.113.5:61000"));
  outside.server = alice.media.server;
  EXPECT_TRUE(check(outside.rtp, outside.server.rtp, second, true));
  expect_heard(bob.media, outside);
}

TEST_P(Ice, OfferWithoutCandidatesEndsIt) {
  const IceCredentials credentials(alice.open(with_ice(alice.media)));
  EXPECT_THAT(alice.in_session("UPDATE", alice.media.sdp()).text, Not(HasSubstr("a=ice")));
  EXPECT_FALSE(check_all(alice.media, credentials));
}

TEST_P(Ice, NominationCannotTakeAnotherLegsAddress) {
  server.settings.media.port_groups = 1;
  server.start();
  auto& carol = add_handset("carol");
  const IceCredentials carols(carol.open(with_ice(carol.media)));
  alice.open();
  bob.open();
  ASSERT_EQ(carol.media.server, bob.media.server);
  check_all(bob.media, carols, true);
  connect_sessions();
  expect_heard(bob.media, alice.media);

  auto& dave = add_handset("dave");
  dave.open();
  dave.call("carol");
  EXPECT_EQ(carol.media.count("Connect"), 1U);
  EXPECT_EQ(bob.media.count("Connect"), 0U);
}

}  // namespace
}  // namespace mcptt::test
