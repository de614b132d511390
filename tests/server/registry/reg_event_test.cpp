// RFC 3680, TS 24.229 5.7.1.1
#include "tests/server/registry/core_fixture.hpp"

namespace mcptt::test {
namespace {

class RegEvent : public ScriptedCore {
 protected:
  using States = std::vector<std::pair<std::string, std::string>>;

  RegEvent() { server.settings.ims->follow_registrations = true; }

  static Part reginfo(unsigned version, std::string_view extent, const States& states) {
    auto xml = fmt::format(R"(<r:reginfo xmlns:r="urn:ietf:params:xml:ns:reginfo" version="{}" state="{}">)",
                           version, extent);
    for (const auto& [identity, state] : states)
      xml += fmt::format(R"(<r:registration aor="{}" id="a" state="{}"/>)", identity, state);
    return {"application/reginfo+xml", xml + "</r:reginfo>"};
  }

  std::string write_notify(const Part& body, const std::string& state = "active") {
    return core().write_in_dialog(*accepted_, "NOTIFY", "Event: reg\r\nSubscription-State: " + state + "\r\n",
                                  body);
  }
  std::string notify(const Part& body, const std::string& state = "active") {
    return core().ask(write_notify(body, state)).code();
  }
  const Sip& accept_subscription(const std::string& seconds = "3600") {
    network.advance(10ms);
    const Sip& request = core().take("SUBSCRIBE");
    accepted_ = &core().reply(request, 200, "Expires: " + seconds + "\r\n");
    return request;
  }
  const Sip& follow_alice(const std::string& seconds = "3600") {
    register_user("alice");
    const Sip& request = accept_subscription(seconds);
    EXPECT_EQ(notify(reginfo(0, "full", {{alice_impu, "active"}, {number, "active"}})), "200");
    return request;
  }

 private:
  const Sip* accepted_ = nullptr;
};

TEST_F(RegEvent, IsOffUnlessAskedFor) {
  server.settings.ims->follow_registrations = false;
  register_user("alice");
  network.advance(60s);
  EXPECT_EQ(core().take_all(), Kinds{});
}

TEST_F(RegEvent, OneSubscriptionGoesToTheRegisteringCore) {
  const Sip& request = follow_alice();
  EXPECT_EQ(request.message.request_uri, alice_impu);
  EXPECT_EQ(request.header("Event"), "reg");
  EXPECT_EQ(request.header("Accept"), "application/reginfo+xml");
  EXPECT_EQ(request.header("Route"), "<sip:192.0.2.150:5060;transport=udp;lr>");
  EXPECT_EQ(request.header("P-Asserted-Identity"), "<" + psi + ">");
  register_user("alice");
  const Sip& refresh = accept_subscription();
  EXPECT_EQ(refresh.message.call_id, request.message.call_id);
  EXPECT_EQ(refresh.header("Expires"), "3600");
  network.advance(60s);
  EXPECT_EQ(core().take_all(), Kinds{});
}

TEST_F(RegEvent, IsMadeAgainWhenTheUserRegistersAtARestartedCore) {
  const Sip& forgotten = follow_alice();
  register_user("alice");
  network.advance(10ms);
  core().reply(core().take("SUBSCRIBE"), 481);
  network.advance(1s);
  EXPECT_NE(accept_subscription().message.call_id, forgotten.message.call_id);
  notify(reginfo(0, "full", {{alice_impu, "terminated"}}));
  EXPECT_EQ(devices_of("alice"), 0U);
}

TEST_F(RegEvent, NetworkDeregistrationEndsTheBinding) {
  follow_alice();
  notify(reginfo(1, "partial", {{alice_impu, "terminated"}}), "terminated;reason=noresource");
  EXPECT_EQ(devices_of("alice"), 0U);
  EXPECT_EQ(server.log().with("event=deregistered").size(), 1U);
  expect_nothing_left();
  EXPECT_EQ(core().take_all(), Kinds{});
}

TEST_F(RegEvent, ImplicitIdentitiesFollowFullAndPartialState) {
  follow_alice();
  EXPECT_EQ(sender_as(number), "alice");
  notify(reginfo(1, "partial", {{"tel:+15550101", "active"}}));
  EXPECT_EQ(sender_as(number), "alice");
  notify(reginfo(2, "partial", {{number, "terminated"}}));
  EXPECT_EQ(sender_as(number), "nobody");
  EXPECT_EQ(sender_as("tel:+15550101"), "alice");
  notify(reginfo(3, "full", {{alice_impu, "active"}, {number, "init"}}));
  EXPECT_EQ(sender_as("tel:+15550101"), "nobody");
  EXPECT_EQ(sender_as(number), "nobody");
  EXPECT_EQ(core().take_all(), Kinds{});
}

TEST_F(RegEvent, OldVersionIsIgnoredAndAGapFetchesTheWholeStateOnce) {
  follow_alice();
  notify(reginfo(5, "partial", {{number, "terminated"}}));
  notify(reginfo(7, "partial", {}));
  EXPECT_EQ(core().take_all(), Kinds{"SUBSCRIBE"});
  notify(reginfo(4, "full", {{alice_impu, "terminated"}}));
  EXPECT_EQ(devices_of("alice"), 1U);
  EXPECT_EQ(sender_as(number), "nobody");
}

TEST_F(RegEvent, AnotherUsersIdentityIsNeitherTakenNorEnded) {
  register_user("bob");
  accept_subscription();
  follow_alice();
  notify(reginfo(1, "partial", {{bob_impu, "active"}}));
  EXPECT_EQ(sender_as(bob_impu), "bob");
  notify(reginfo(2, "partial", {{bob_impu, "terminated"}}));
  EXPECT_EQ(sender_as(bob_impu), "bob");
}

TEST_F(RegEvent, UnreadableDocumentChangesNothing) {
  follow_alice();
  notify({"application/reginfo+xml", "<reginfo"});
  notify(reginfo(1, "whole", {{alice_impu, "terminated"}}));
  notify(reginfo(1, "full", {{alice_impu, "gone"}}));
  notify({"text/plain", "terminated"});
  EXPECT_EQ(server.log().with("event=reginfo_unreadable").size(), 4U);
  EXPECT_EQ(sender_as(number), "alice");
}

TEST_F(RegEvent, NotifyFromAPartnerIsRefused) {
  auto& partner = add_partner();
  follow_alice();
  EXPECT_EQ(partner.ask(write_notify(reginfo(1, "full", {{alice_impu, "terminated"}}))).code(), "403");
  EXPECT_EQ(devices_of("alice"), 1U);
}

TEST_F(RegEvent, IsRefreshedInItsDialogBeforeItExpires) {
  const Sip& first = follow_alice("200");
  network.advance(99s);
  EXPECT_EQ(core().take_all(), Kinds{});
  network.advance(1s);
  const Sip& second = core().take("SUBSCRIBE");
  EXPECT_EQ(second.message.call_id, first.message.call_id);
  EXPECT_EQ(second.message.to.tag(), "peer");
  EXPECT_GT(second.message.cseq, first.message.cseq);
  core().reply(second, 200, "Expires: 3600\r\n");
  notify({}, "active;expires=60");
  network.advance(30s);
  EXPECT_EQ(core().take_all(), Kinds{"SUBSCRIBE"});
}

TEST_F(RegEvent, IsMadeAgainAfterAFailedRefreshOrATermination) {
  const Sip& first = follow_alice("200");
  network.advance(100s);
  core().reply(core().take("SUBSCRIBE"), 481);
  network.advance(1s);
  EXPECT_NE(accept_subscription().message.call_id, first.message.call_id);
  EXPECT_EQ(sender_as(number), "alice");

  notify({}, "terminated;reason=deactivated");
  network.advance(2s);
  accept_subscription();
  notify(reginfo(0, "full", {{alice_impu, "terminated"}}));
  EXPECT_EQ(devices_of("alice"), 0U);
}

TEST_F(RegEvent, CoreWithoutTheEventIsSeldomAskedAndKeepsItsUsers) {
  register_user("alice");
  for (int attempt = 0; attempt < 3; ++attempt) {
    core().reply(core().take("SUBSCRIBE"), 489);
    network.advance(599s);
    EXPECT_EQ(core().take_all(), Kinds{});
    network.advance(1s);
  }
  EXPECT_EQ(server.log().with("event=reg_subscription_failed").size(), 1U);
  EXPECT_EQ(devices_of("alice"), 1U);
}

TEST_F(RegEvent, EndsWithTheBinding) {
  follow_alice();
  server.node().log_off(id_of("alice"));
  network.settle();
  const Sip& last = core().take("SUBSCRIBE");
  EXPECT_EQ(last.header("Expires"), "0");
  core().reply(last, 200, "Expires: 0\r\n");
  EXPECT_EQ(notify({}, "terminated;reason=timeout"), "200");
  expect_nothing_left();
  EXPECT_EQ(core().take_all(), Kinds{});
}

TEST_F(RegEvent, MovesWithTheUserToAnotherCore) {
  follow_alice();
  auto& other = add_peer();
  other.ask(third_party(other, alice_impu, 600));
  network.advance(10ms);
  EXPECT_EQ(core().take("SUBSCRIBE").header("Expires"), "0");
  EXPECT_EQ(other.take("SUBSCRIBE").header("Expires"), "3600");
}

TEST_F(RegEvent, IsMadeAgainAtAPaceAfterARestart) {
  for (int user = 0; user < 20; ++user) {
    server.provision({"user" + std::to_string(user)});
    register_user("user" + std::to_string(user));
  }
  server.stop();
  core().take_all();
  server.start();
  network.advance(9ms);
  EXPECT_EQ(core().take_all().size(), 5U);
  network.advance(100ms);
  EXPECT_EQ(core().take_all().size(), 15U);
}

}  // namespace
}  // namespace mcptt::test
