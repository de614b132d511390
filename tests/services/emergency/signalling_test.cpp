// TS 24.379 11.1.1.4.2 to 11.1.1.4.4 on the wire.
#include "tests/services/emergency/emergency.hpp"

namespace mcptt::test {
namespace {

std::string indication(std::string_view name, bool value) {
  return fmt::format(R"(<{0}-ind type="Normal"><mcpttBoolean>{1}</mcpttBoolean></{0}-ind>)", name, value);
}

std::string indications(bool emergency, bool alert) {
  return indication("emergency", emergency) + indication("alert", alert);
}

class EmergencySignalling : public Emergency {
 protected:
  const Sip& start(const std::string& info, std::string_view headers = {}) {
    return alice.ask(invite(alice, "bob", headers, "<session-type>private</session-type>" + info));
  }
  // Gives the 200 that Alice gets.
  const Sip& accept(const Sip& request) {
    bob.reply(request, 200, {}, sdp_of(bob));
    bob.take("ACK");
    return alice.take("200 INVITE");
  }
  const Sip& establish(const std::string& info) {
    start(info);
    const Sip& ok = accept(bob.take("INVITE"));
    alice.acknowledge(ok);
    return ok;
  }
  const Sip& change(const Sip& ok, const std::string& info, std::string_view headers = {}) {
    return alice.ask(
        alice.write_in_dialog(ok, "INVITE", headers, multipart({sdp_of(alice), info_part(info)})));
  }
  void expect_info_after_ack(const Sip& ok, const std::string& info) {
    EXPECT_EQ(ok.code(), "200/149");
    EXPECT_EQ(alice.take_all(), Kinds{});
    alice.acknowledge(ok);
    const Sip& request = alice.take("INFO");
    EXPECT_EQ(request.header("Info-Package"), "g.3gpp.mcptt-info");
    EXPECT_THAT(request.text, HasSubstr(info));
  }

  Peer& alice = add_scripted_user(responder("alice"));
  Peer& bob = add_scripted_user(responder("bob"));
};

TEST_F(EmergencySignalling, CalleeGetsTheIndicationsAndTheConfiguredPriority) {
  start(indication("emergency", true), "Resource-Priority: mcpttp.3\r\n");
  const Sip& request = bob.take("INVITE");
  EXPECT_EQ(request.header("Resource-Priority"), "mcpttp.15");
  EXPECT_THAT(request.text, HasSubstr(indications(true, false)));
  EXPECT_EQ(accept(request).code(), "200");
}

TEST_F(EmergencySignalling, UnauthorisedCallGets403WithBothIndicationsFalse) {
  auto without_recipient = responder("alice");
  without_recipient.private_call.clear();
  for (const auto& profile : {responder("alice", "allow-emergency-private-call"), without_recipient}) {
    server.provision(profile);
    const Sip& response = start(indications(true, true));
    EXPECT_EQ(response.code(), "403");
    EXPECT_THAT(response.text, HasSubstr(indications(false, false)));
  }
  EXPECT_EQ(bob.take_all(), Kinds{});
}

TEST_F(EmergencySignalling, PreconfiguredRecipientsAreTheOnlyOnes) {
  const auto naming = [](const std::string& xml, const char* user) {
    return replaced(xml, R"(LocallyDetermined"/>)",
                    fmt::format(R"(UsePreConfigured"><uri-entry>{}</uri-entry></entry>)", uri_of(user)));
  };
  auto profile = responder("alice");
  profile.private_call = naming(profile.private_call, "carol");
  profile.on_network = naming(profile.on_network, "carol");
  server.provision(profile);
  EXPECT_EQ(start(indications(true, false)).code(), "403");

  profile.private_call = replaced(profile.private_call, "carol", "bob");
  server.provision(profile);
  start(indications(true, true));
  const Sip& request = bob.take("INVITE");
  EXPECT_THAT(request.text, HasSubstr(indications(true, false)));
  expect_info_after_ack(accept(request), indications(true, false));
}

TEST_F(EmergencySignalling, InvalidCombinationsGet150) {
  const Sip& ok = establish({});
  for (const auto& info : {indications(true, false) + indication("imminentperil", false),
                           indication("imminentperil", true), indications(false, true)}) {
    EXPECT_EQ(start(info).code(), "403/150") << info;
    EXPECT_EQ(change(ok, info).code(), "403/150") << info;
  }
}

TEST_F(EmergencySignalling, EmergencyPriorityIsRefusedToOtherCalls) {
  EXPECT_EQ(start({}, "Resource-Priority: dsn.flash, MCPTTP.15\r\n").code(), "403");
  EXPECT_EQ(change(establish({}), {}, "Resource-Priority: mcpttp.15\r\n").code(), "403");
}

TEST_F(EmergencySignalling, UpgradeAndDowngradeGoOnWithTheirPriorities) {
  const Sip& ok = establish({});
  for (const bool raised : {true, false}) {
    EXPECT_EQ(change(ok, indications(raised, raised)).code(), "100");
    const Sip& request = bob.take("INVITE");
    EXPECT_EQ(request.header("Resource-Priority"), raised ? "mcpttp.15" : "mcpttp.1");
    EXPECT_THAT(request.text, HasSubstr(indications(raised, raised)));
    EXPECT_THAT(request.text, HasSubstr(R"(<mcptt-calling-user-id type="Normal"><mcpttURI>sip:alice@)"));
    alice.acknowledge(accept(request));
    EXPECT_EQ(server.controller().emergencies(), raised ? 1U : 0U);
  }
}

TEST_F(EmergencySignalling, UpgradeThatFailsOnEitherLegChangesNothing) {
  const Sip& ok = establish({});
  const auto unusable = sdp_part(replaced(sdp_of(alice).content, "AMR-WB/16000", "PCMA/8000"));
  const auto body = multipart({unusable, info_part(indications(true, false))});
  EXPECT_EQ(alice.ask(alice.write_in_dialog(ok, "INVITE", {}, body)).code(), "488");
  change(ok, indications(true, false));
  bob.reply(bob.take("INVITE"), 500);
  alice.take("500 INVITE");
  EXPECT_EQ(server.controller().emergencies(), 0U);
  EXPECT_EQ(server.controlled_calls(), 1U);
}

TEST_F(EmergencySignalling, UpgradeWithARefusedAlertGets149AndThenTheInfo) {
  server.provision(responder("alice", "allow-activate-emergency-alert"));
  change(establish({}), indications(true, true));
  expect_info_after_ack(accept(bob.take("INVITE")), indications(true, false));
}

TEST_F(EmergencySignalling, RefusedDowngradeSaysWhatStands) {
  server.provision(responder("alice", "allow-cancel-private-emergency-call"));
  const Sip& response = change(establish(indications(true, true)), indications(false, false));
  EXPECT_EQ(response.code(), "403");
  EXPECT_THAT(response.text, HasSubstr(indications(true, true)));
  EXPECT_EQ(bob.take_all(), Kinds{});
}

TEST_F(EmergencySignalling, DowngradeThatMayNotCancelTheAlertGets149AndThenTheInfo) {
  server.provision(responder("alice", "allow-cancel-emergency-alert"));
  change(establish(indications(true, true)), indications(false, false));
  const Sip& request = bob.take("INVITE");
  EXPECT_THAT(request.text, HasSubstr(indication("emergency", false)));
  EXPECT_THAT(request.text, Not(HasSubstr("alert-ind")));
  expect_info_after_ack(accept(request), indications(false, true));
}

TEST_F(EmergencySignalling, AnswerCanNeitherRaiseAnEmergencyNorPromiseAnInfo) {
  start({});
  bob.reply(bob.take("INVITE"), 200, "Warning: 399 bob \"149 SIP INFO request pending\"\r\n",
            multipart({sdp_of(bob), info_part(indications(true, true))}));
  const Sip& ok = alice.take("200 INVITE");
  EXPECT_EQ(ok.code(), "200");
  EXPECT_THAT(ok.text, Not(HasSubstr("emergency-ind")));
}

TEST_F(EmergencySignalling, OnlyAnUpgradeCarriesAnImplicitFloorRequest) {
  auto& carol = add_user("carol");
  const Sip& ok = alice.ask(invite(alice, "carol"));
  alice.acknowledge(ok);
  carol.press();
  const auto offer =
      sdp_part(replaced(sdp_of(alice).content, "mc_queueing", "mc_queueing;mc_implicit_request"));
  const Sip& plain = alice.ask(alice.write_in_dialog(ok, "INVITE", {}, offer));
  alice.acknowledge(plain);
  EXPECT_THAT(plain.text, Not(HasSubstr("mc_implicit_request")));
  EXPECT_TRUE(carol.may_speak());

  const auto upgrade = multipart({offer, info_part(indications(true, false))});
  EXPECT_THAT(alice.ask(alice.write_in_dialog(ok, "INVITE", {}, upgrade)).text,
              HasSubstr("mc_implicit_request"));
  EXPECT_EQ(carol.last<media::FloorRevoked>().cause, media::RevokeCause::preempted);
  EXPECT_EQ(carol.last<media::FloorTaken>().talker, id_of("alice"));
}

TEST(EmergencyProvisioning, FaultIsNamedWithItsLine) {
  const auto error = [](const char* from, const char* to) {
    const auto xml = service_config_xml(replaced(emergency_service(), from, to));
    return policy::parse_service_config(xml).error().describe();
  };
  EXPECT_EQ(error("PT10M", "-PT10M"), "line 2: <private-cancel-timeout> is negative");
  EXPECT_EQ(error(">15<", ">1.5<"), "line 4: <resource-priority-priority> is not a SIP token without a dot");
  const auto profile = replaced(responder("alice").xml(), "LocallyDetermined", "UsePreConfigured");
  EXPECT_EQ(policy::parse_profile(profile).error().describe(), "line 4: <entry> has no <uri-entry>");
}

}  // namespace
}  // namespace mcptt::test
