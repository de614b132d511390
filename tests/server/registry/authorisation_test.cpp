// TS 24.379 7.3
#include "tests/system/system.hpp"

namespace mcptt::test {
namespace {

const std::string settings_event = "Event: poc-settings\r\n";

class Authorisation : public System {
 protected:
  Authorisation() { server.provision({"alice"}); }

  std::size_t devices(std::string_view name = "alice") {
    return server.node().bindings().of(id_of(name)).size();
  }
  std::optional<AnswerMode> answer_mode() {
    return server.node().bindings().of(id_of("alice")).at(0)->answer_mode;
  }

  static std::string conditional(Peer& peer, const Sip& earlier, const std::string& expires,
                                 const Part& body = {}) {
    return peer.write(
        "PUBLISH", psi,
        settings_event + "Expires: " + expires + "\r\nSIP-If-Match: " + earlier.header("SIP-ETag") + "\r\n",
        body);
  }
  static Part manual() { return {"application/poc-settings+xml", poc_settings_xml("any text", "manual")}; }
};

TEST_F(Authorisation, PublishBindsTheTokensUser) {
  server.settings.records.call_retention =
      server.settings.records.audit_retention = {};  // or it prunes for 137 years
  auto& peer = add_peer();
  const auto& response = peer.ask(publish(peer, "alice"));
  EXPECT_EQ(response.code(), "200");
  EXPECT_EQ(response.header("Expires"), "4294967295");
  EXPECT_NE(response.header("SIP-ETag"), "");
  network.advance(std::chrono::years(99));
  EXPECT_EQ(answer_mode(), AnswerMode::automatic);
  network.advance(std::chrono::years(38));
  EXPECT_EQ(devices(), 0U);
}

TEST_F(Authorisation, BadTokenGives403With101AndIsNotLogged) {
  auto& peer = add_peer();
  server.provision({.name = "bob", .enabled = false});
  const auto good = server.token_for("alice");
  auto forged = good;
  forged.replace(forged.size() - 10, 4, "AAAA");
  for (const auto& token :
       {forged, server.token_for("alice", -1s), server.token_for("nobody"), server.token_for("bob")}) {
    const auto body = info_part("<mcptt-access-token>" + token + "</mcptt-access-token>");
    EXPECT_EQ(peer.ask(peer.write("PUBLISH", psi, settings_event, body)).code(), "403/101");
    EXPECT_EQ(peer.ask(peer.write("REGISTER", psi, {}, body)).code(), "403/101");
  }
  EXPECT_EQ(server.node().bindings().size(), 0U);
  EXPECT_EQ(server.log().with("event=authorisation_refused").size(), 8U);
  peer.ask(publish(peer, "alice"));
  EXPECT_EQ(server.log().with(good.substr(0, 12)).size(), 0U);
}

TEST_F(Authorisation, EntityTagChangesSettingsRefreshesAndLogsOff) {
  auto& peer = add_peer();
  const auto& first = peer.ask(publish(peer, "alice", "urn:uuid:1", "100"));
  const auto& second = peer.ask(conditional(peer, first, "100", manual()));
  EXPECT_EQ(peer.ask(conditional(peer, first, "100")).code(), "412");
  network.advance(90s);
  const auto& third = peer.ask(conditional(peer, second, "100"));
  network.advance(90s);
  EXPECT_EQ(answer_mode(), AnswerMode::manual);

  auto& stranger = add_peer();
  EXPECT_EQ(stranger.ask(conditional(stranger, third, "0")).code(), "412");
  EXPECT_EQ(peer.ask(conditional(peer, third, "0")).code(), "200");
  EXPECT_EQ(devices(), 0U);
}

TEST_F(Authorisation, SettingsAloneNeedABindingOfThatUser) {
  auto& peer = add_peer();
  const auto settings_for = [&](const char* name) {
    const auto info = info_part("<mcptt-request-uri>" + uri_of(name) + "</mcptt-request-uri>");
    return peer.ask(peer.write("PUBLISH", psi, settings_event, multipart({info, manual()}))).code();
  };
  EXPECT_EQ(settings_for("alice"), "404/141");
  peer.ask(publish(peer, "alice"));
  EXPECT_EQ(settings_for("bob"), "403");
  EXPECT_EQ(answer_mode(), AnswerMode::automatic);
  EXPECT_EQ(settings_for("alice"), "200");
  EXPECT_EQ(answer_mode(), AnswerMode::manual);
}

TEST_F(Authorisation, UnknownEventGives489) {
  auto& peer = add_peer();
  const auto& response = peer.ask(peer.write("PUBLISH", psi, "Event: dialog\r\n"));
  EXPECT_EQ(response.code(), "489");
  EXPECT_THAT(response.header("Allow-Events"), HasSubstr("poc-settings"));
}

TEST_F(Authorisation, RegistrationIsRefreshedAndEndedWithoutAToken) {
  auto& peer = add_peer();
  const auto& response =
      peer.ask(peer.write("REGISTER", psi, "Expires: 60\r\n", credentials("alice", "urn:uuid:1")));
  EXPECT_THAT(response.header("Contact"), HasSubstr(";expires=60"));
  network.advance(50s);
  peer.ask(peer.write("REGISTER", psi, "Expires: 60\r\n"));
  network.advance(50s);

  auto& stranger = add_peer();
  EXPECT_EQ(stranger.ask(stranger.write("REGISTER", psi, "Expires: 0\r\n")).code(), "200");
  EXPECT_EQ(devices(), 1U);
  peer.ask(peer.write("REGISTER", psi, "Contact: <sip:a@192.0.2.129>;expires=0\r\n"));
  EXPECT_EQ(devices(), 0U);
}

TEST_F(Authorisation, PublicationThatExpiresInsideARegistrationTakesOnlyTheSettings) {
  auto& peer = add_peer();
  peer.ask(peer.write("REGISTER", psi, "Expires: 600\r\n", credentials("alice", "urn:uuid:1")));
  peer.ask(publish(peer, "alice", "urn:uuid:1", "60"));
  network.advance(60s);
  EXPECT_EQ(answer_mode(), std::nullopt);
}

TEST_F(Authorisation, StandaloneServerBelievesNoIdentityHeader) {
  const auto& alice = add_scripted_user("alice");
  add_scripted_user("bob");
  auto& impostor = add_peer({alice.local().host, 5062});
  impostor.identity = alice.identity;
  impostor.usual_headers = "P-Asserted-Identity: <" + alice.identity + ">\r\n";
  EXPECT_EQ(impostor.ask(invite(impostor, "bob")).code(), "404/141");
}

TEST_F(Authorisation, FlowSpeaksForItsLatestUserAlone) {
  auto& peer = add_scripted_user("alice");
  server.provision({"bob"});
  peer.ask(publish(peer, "bob"));
  EXPECT_EQ(devices("alice"), 0U);
  EXPECT_EQ(devices("bob"), 1U);
}

TEST_F(Authorisation, UserFollowsTheirOwnSettingsOnly) {
  auto& peer = add_scripted_user("alice");
  const auto subscribe = [&](const char* name) -> const Sip& {
    return peer.ask(peer.write("SUBSCRIBE", psi, settings_event + "Expires: 600\r\n",
                               info_part("<mcptt-request-uri>" + uri_of(name) + "</mcptt-request-uri>")));
  };
  const auto next_notify = [&]() -> const Sip& {
    const auto& notify = peer.take("NOTIFY");
    peer.reply(notify, 200);
    return notify;
  };
  EXPECT_EQ(subscribe("bob").code(), "403");
  const auto& accepted = subscribe("alice");
  EXPECT_EQ(next_notify().body().settings->entities.at(0).answer_mode, AnswerMode::automatic);
  peer.ask(peer.write("PUBLISH", psi, settings_event, manual()));
  EXPECT_EQ(next_notify().body().settings->entities.at(0).answer_mode, AnswerMode::manual);

  peer.ask(peer.write_in_dialog(accepted, "SUBSCRIBE", settings_event + "Expires: 60\r\n"));
  EXPECT_EQ(next_notify().header("Subscription-State"), "active;expires=60");
  network.advance(60s);
  EXPECT_EQ(next_notify().header("Subscription-State"), "terminated;reason=timeout");

  subscribe("alice");
  next_notify();
  peer.ask(peer.write("PUBLISH", psi, settings_event + "Expires: 0\r\n"));
  EXPECT_EQ(next_notify().header("Subscription-State"), "terminated;reason=noresource");
  EXPECT_EQ(server.node().table_sizes().subscriptions, 0U);
  expect_nothing_left();
}

// A store that takes requests and never finishes one.
class HungStore final : public db::AsyncStore {
 public:
  void hear_news(WriteDone /*done*/) override {}
  void write(db::Change /*change*/, WriteDone /*done*/) override { ++waiting_; }
  void read_profile(McpttId /*user*/, ReadDone /*done*/) override { ++waiting_; }
  void read_service_configuration(ReadDone /*done*/) override { ++waiting_; }
  std::size_t queue_length() const override { return waiting_; }
  std::uint64_t failed_writes() const override { return 0; }

 private:
  std::size_t waiting_ = 0;
};

TEST_F(Authorisation, HungStoreDelaysALogOnBrieflyAndACallNotAtAll) {
  server.provision({"bob"});
  auto& alice = add_device("alice");
  auto& bob = add_device("bob");
  HungStore store;
  server.start(&store);
  alice.log_on();
  bob.log_on();
  EXPECT_EQ(alice.count<client::Authorised>(), 0U);
  network.advance(250ms);
  EXPECT_EQ(alice.count<client::Authorised>(), 1U);
  alice.call(bob);
  EXPECT_EQ(alice.count<client::Connected>(), 1U);
  server.stop();
}

class BehindCore : public Authorisation {
 protected:
  BehindCore() { server.put_behind_core(); }

  std::string third_party(const std::string& expires, const Part& body = {}) {
    scscf().identity = "sip:alice@ims.example.org";
    return replaced(
        scscf().write("REGISTER", psi,
                      "Contact: <sip:192.0.2.150:5060;transport=udp>\r\nExpires: " + expires + "\r\n", body),
        "From: <sip:alice@ims.example.org>", "From: <sip:scscf.ims.example.org>");
  }
  Part clients_register() {
    return {"message/sip",
            scscf().write("REGISTER", "sip:ims.example.org", {}, credentials("alice", "urn:uuid:1"))};
  }
  Peer& scscf() { return scscf_ != nullptr ? *scscf_ : *(scscf_ = &add_peer(address("192.0.2.150:5060"))); }

 private:
  Peer* scscf_ = nullptr;
};

TEST_F(BehindCore, ThirdPartyRegisterBindsAndNamesTheWayBack) {
  server.settings.calls.default_answer_mode = AnswerMode::automatic;
  const Part response{"message/sip", "SIP/2.0 200 OK\r\n\r\n"};
  EXPECT_EQ(scscf().ask(third_party("600", multipart({response, clients_register()}))).code(), "200");
  auto& bob = add_scripted_user("bob");
  bob.send(invite(bob, "alice"));
  const auto& request = scscf().take("INVITE");
  EXPECT_EQ(request.message.request_uri, "sip:alice@ims.example.org");
  EXPECT_EQ(request.header("Route"), "<sip:192.0.2.150:5060;transport=udp;lr>");
}

TEST_F(BehindCore, BindingExpiresHereThoughTheCoreSaysNothing) {
  scscf().ask(third_party("600", clients_register()));
  add_scripted_user("alice");
  network.advance(500s);
  scscf().ask(third_party("600"));
  network.advance(599s);
  EXPECT_EQ(devices(), 1U);
  network.advance(1s);
  EXPECT_EQ(devices(), 0U);
}

TEST_F(BehindCore, DeregistrationEndsTheBinding) {
  scscf().ask(third_party("600", clients_register()));
  EXPECT_EQ(devices(), 1U);
  scscf().ask(third_party("0"));
  EXPECT_EQ(devices(), 0U);
}

TEST_F(BehindCore, SenderIsWhomTheCoreAsserts) {
  auto& alice = add_scripted_user("alice");
  add_scripted_user("bob");
  alice.usual_headers.clear();
  EXPECT_EQ(alice.ask(invite(alice, "bob")).code(), "404/141");
  EXPECT_EQ(alice.ask(publish(alice, "alice")).code(), "403/101");
  EXPECT_EQ(
      scscf().ask(invite(scscf(), "bob", "P-Asserted-Identity: <sip:alice@ims.example.org>\r\n")).code(),
      "100");
}

TEST_F(BehindCore, PublishAfterARegisterWithoutATokenTakesItsRouteAndExpiry) {
  scscf().ask(third_party("600"));
  add_scripted_user("alice");
  EXPECT_EQ(server.node().bindings().of(id_of("alice")).at(0)->route, "sip:192.0.2.150:5060;transport=udp");
  network.advance(600s);
  EXPECT_EQ(devices(), 0U);
}

TEST_F(BehindCore, PublishForAnUnknownDeviceTouchesNoOther) {
  auto& alice = add_scripted_user("alice");
  const auto other = info_part("<mcptt-client-id>urn:uuid:never</mcptt-client-id>");
  EXPECT_EQ(alice.ask(alice.write("PUBLISH", psi, settings_event + "Expires: 0\r\n", other)).code(),
            "404/141");
  EXPECT_EQ(devices(), 1U);
}

TEST_F(BehindCore, OldestDeviceGivesWayAtTheServersOwnLimit) {
  server.settings.limits.devices_per_user = 2;
  auto& alice = add_scripted_user("alice");
  for (const auto* client : {"urn:uuid:2", "urn:uuid:3"})
    EXPECT_EQ(alice.ask(publish(alice, "alice", client)).code(), "200");
  EXPECT_EQ(devices(), 2U);
  EXPECT_EQ(server.node().bindings().of(id_of("alice")).back()->client.str(), "urn:uuid:2");
}

}  // namespace
}  // namespace mcptt::test
