// What a partner is believed about, and what it is not.
#include "stack/media/floor_message.hpp"
#include "stack/media/session_control.hpp"
#include "tests/services/partners/partners.hpp"

namespace mcptt::test {
namespace {

// Standalone, and behind a core that does or does not carry the partner's requests too.
enum class Standing : std::uint8_t { alone, beside_core, through_core };

class PartnerTrust : public ScriptedPartner, public testing::WithParamInterface<Standing> {
 protected:
  PartnerTrust() {
    if (GetParam() != Standing::alone) server.put_behind_core();
    if (GetParam() == Standing::beside_core)  // the partner's narrower entry decides
      server.settings.ims->trusted.push_back(Subnet::parse("192.0.2.0/28").value());
    if (GetParam() == Standing::through_core)
      server.settings.ims->trusted.push_back(Subnet::parse("192.0.2.2").value());
    alice = &add_scripted_user("alice");
    if (GetParam() != Standing::alone) alice = &add_peer(address("192.0.2.200:5060"));
    partner = &add_partner();
  }
  std::string outcome(const std::string& request) const { return partner->ask(request).code(); }

  Peer* alice = nullptr;  // or the core, by which she is reached
  Peer* partner = nullptr;
};

TEST_P(PartnerTrust, SpeaksOnlyForItsOwnUsers) {
  server.provision({"bob"});
  server.provision({abroad("guest")});
  const auto call_back = request_of("private-call-call-back-request");
  for (const auto& sender :
       {uri_of("bob"), in_third_system("eve"), abroad("guest"), std::string("tel:+15550100")}) {
    EXPECT_EQ(outcome(focus_invite(*partner, sender, "alice")), "403/100") << sender;
    EXPECT_EQ(outcome(relayed(*partner, sender, "alice", call_back)), "403/100") << sender;
  }
  EXPECT_EQ(alice->take_all(), Kinds{});
  EXPECT_EQ(outcome(focus_invite(*partner, abroad("carol"), "alice")), "100");
  EXPECT_THAT(alice->take("INVITE").text, HasSubstr(calling_user(abroad("carol"))));
}

TEST_P(PartnerTrust, ReachesNoThirdSystem) {
  auto& third = add_server("192.0.2.3:5060");
  const auto carol = abroad("carol");
  const auto eve = in_third_system("eve");
  const auto by_list = [&](const std::string& target, const std::string& extension) {
    return invite(*partner, target, {},
                  element("session-type", "private") + calling_user(carol) + element("anyExt", extension));
  };
  EXPECT_EQ(outcome(focus_invite(*partner, carol, eve)), "403/100");
  EXPECT_EQ(outcome(focus_invite(*partner, carol, abroad("dave"))), "403/100");
  EXPECT_EQ(outcome(by_list(eve, "")), "403/100");
  EXPECT_EQ(outcome(by_list(eve, element("call-to-functional-alias-ind", "true"))), "403/100");
  EXPECT_EQ(outcome(relayed(*partner, carol, eve, request_of("private-call-call-back-request"))), "403/100");
  for (const char* service : {"remotely-initiated-private-call-request", "transfer-private-call-request",
                              "forward-private-call-request"})
    EXPECT_EQ(outcome(relayed(*partner, carol, "alice", called_party(eve) + request_of(service))), "403/100")
        << service;
  EXPECT_EQ(outcome(partner->write("SUBSCRIBE", psi, "Event: presence\r\nExpires: 0\r\n",
                                   info_part(wrapped_uri("mcptt-request-uri", eve)))),
            "403");
  EXPECT_EQ(outcome(focus_invite(*partner, carol, "sip:zed@unknown.example")), "404/142");
  EXPECT_EQ(third.take_all(), Kinds{});
  EXPECT_EQ(alice->take_all(), Kinds{});
}

TEST_P(PartnerTrust, StrangerGets403WhateverItAsserts) {
  auto& stranger = add_server("198.51.100.7:5060");
  EXPECT_EQ(stranger.ask(focus_invite(stranger, abroad("carol"), "alice")).code(), "403");
  EXPECT_EQ(
      stranger.ask(relayed(stranger, abroad("carol"), "alice", request_of("private-call-call-back-request")))
          .code(),
      "403");
  stranger.usual_headers = "P-Asserted-Identity: <sip:alice@ims.example.org>\r\n";
  EXPECT_EQ(stranger.ask(relayed(stranger, abroad("carol"), "alice", transfer_to("bob"))).code(), "403");
  EXPECT_EQ(stranger.ask(focus_invite(stranger, "bob", "alice")).code(), "403");
  EXPECT_EQ(alice->take_all(), Kinds{});
}

// TS 24.379 11.1.1.3.2 step 2
TEST_P(PartnerTrust, InvitationThatNoControllingFunctionSentGets104BeforeAnyOtherCheck) {
  EXPECT_EQ(outcome(replaced(focus_invite(*partner, "bob", "nobody"), ";isfocus", "")), "403/104");
  EXPECT_EQ(outcome(focus_invite(*partner, abroad("carol"), "nobody")), "404");
}

// TS 23.379 10.7.6.2.3 note 5
TEST_P(PartnerTrust, ItsTransferIndicationSkipsTheCalleesList) {
  server.provision({.name = "alice", .incoming_list = {"bob"}});
  const auto carol = abroad("carol");
  EXPECT_EQ(outcome(focus_invite(*partner, carol, "alice")), "403/159");
  EXPECT_EQ(outcome(focus_invite(*partner, carol, "alice", {}, "Replaces: 1;to-tag=2;from-tag=3\r\n")),
            "403/170");
  EXPECT_EQ(outcome(focus_invite(*partner, carol, "alice",
                                 element("anyExt", element("call-transfer-ind", "true")))),
            "100");
  EXPECT_THAT(alice->take("INVITE").text, HasSubstr(element("call-transfer-ind", "true")));
}

TEST_P(PartnerTrust, GivesNoGrantWithoutACall) {
  EXPECT_EQ(outcome(relayed(*partner, abroad("carol"), "alice", transfer_to("bob"))), "403/170");
  const auto forward = called_party("bob") + request_of("forward-private-call-request");
  EXPECT_EQ(outcome(relayed(*partner, abroad("carol"), "alice", forward)), "403/173");
  EXPECT_EQ(alice->take_all(), Kinds{});
  EXPECT_EQ(server.node().table_sizes().grants, 0U);
}

TEST_P(PartnerTrust, CannotDoWhatOnlyClientsDo) {
  EXPECT_EQ(outcome(publish(*partner, "alice", "urn:uuid:2")), "403");
  EXPECT_EQ(outcome(partner->write("REGISTER", psi, "Expires: 0\r\n")), "403");
  if (GetParam() == Standing::beside_core) {
    partner->usual_headers = "P-Asserted-Identity: <sip:alice@ims.example.org>\r\n";
    EXPECT_EQ(outcome(invite(*partner, abroad("carol"))), "400");
    EXPECT_EQ(partner->take_all(), Kinds{});
  }
  EXPECT_EQ(server.node().bindings().size(), 1U);
}

TEST_P(PartnerTrust, VouchesOnlyForAliasesOfItsOwn) {
  const auto as = [&](const std::string& alias) {
    const auto claims =
        wrapped_uri("functional-alias-URI", alias) + wrapped_uri("called-functional-alias-URI", "medic");
    partner->send(focus_invite(*partner, abroad("carol"), "alice", element("anyExt", claims)));
    return alice->take("INVITE").text;
  };
  EXPECT_THAT(as(abroad("desk")), testing::AllOf(HasSubstr(abroad("desk")), Not(HasSubstr("medic"))));
  EXPECT_THAT(as("desk"), Not(HasSubstr("desk")));
}

INSTANTIATE_TEST_SUITE_P(Deployments, PartnerTrust,
                         testing::Values(Standing::alone, Standing::beside_core, Standing::through_core));

TEST_F(ScriptedPartner, ClientsTransferIndicationNeverReachesIt) {
  auto& alice = add_scripted_user("alice");
  auto& partner = add_partner();
  EXPECT_EQ(alice.ask(invite(alice, abroad("carol"), {}, as_transferred)).code(), "403/170");
  EXPECT_EQ(alice.ask(invite(alice, abroad("carol"), {}, as_forwarded)).code(), "403/173");
  EXPECT_EQ(partner.take_all(), Kinds{});
}

TEST_F(ScriptedPartner, UnknownDomainGets404With142) {
  auto& alice = add_user(allowed("alice", {"allow-request-private-call-call-back"}));
  alice.call(id_of("sip:zed@unknown.example"));
  EXPECT_EQ(alice.refusal(), "404/142");
  act(alice.engine().request_call_back(id_of("sip:zed@unknown.example")));
  EXPECT_EQ(refused(alice), "404/142");
  alice.call(id_of("nobody"));
  EXPECT_EQ(alice.refusal(), "404");
}

TEST_F(ScriptedPartner, ItsListOfHoldersCountsOnlyForItsOwnUsers) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  auto& partner = add_partner();
  must(alice.engine().call(FunctionalAlias::parse(abroad("desk")).value()));
  network.settle();
  const Sip& accepted = partner.reply(partner.take("SUBSCRIBE"), 200, "Expires: 0\r\n");
  partner.send(
      partner.write_in_dialog(accepted, "NOTIFY", "Event: presence\r\nSubscription-State: pending\r\n"));
  const auto tuples = "<tuple id='" + uri_of("bob") + "'/><tuple id='" + abroad("carol") + "'/>";
  const Part holders{"application/pidf+xml",
                     "<presence entity='" + abroad("desk") + "'>" + tuples + "</presence>"};
  partner.send(partner.write_in_dialog(accepted, "NOTIFY",
                                       "Event: presence\r\nSubscription-State: active\r\n", holders));
  EXPECT_THAT(partner.take("INVITE").text, HasSubstr(wrapped_uri("mcptt-request-uri", abroad("carol"))));
  EXPECT_EQ(bob.count<IncomingCall>(), 0U);
  alice.hang_up();
  expect_nothing_left();
}

TEST_F(ScriptedPartner, ItsFloorMessagesReachTheClientButItsSessionControlDoesNot) {
  auto& alice = add_user("alice");
  auto& partner = add_partner();
  const Sip& answer = partner.ask(focus_invite(partner, abroad("carol"), "alice"));
  partner.acknowledge(answer);
  network.forget_packets();
  const auto disconnect =
      media::write_session_control({.type = media::SessionControlMessage::Type::disconnect});
  const auto taken = media::write_floor_message(
      {.type = media::FloorMessageType::taken, .granted_party = abroad("carol"), .sequence = 1});
  network.inject(address("192.0.2.2:40002"), answer.body().sdp->control->address, disconnect + taken);
  network.settle();
  EXPECT_EQ(alice.count<media::FloorTaken>(), 1U);
  for (const auto& packet : network.packets()) EXPECT_THAT(packet.bytes, Not(HasSubstr("MCPC")));
}

TEST_F(ScriptedPartner, ItsFloorTakenNamesNobodyButTheCallerAndNotUnderPrivacy) {
  auto& alice = add_user("alice");
  auto& partner = add_partner();
  const auto shown = [&](const std::string& talker, const std::string& headers) {
    const Sip& answer = partner.ask(focus_invite(partner, abroad("carol"), "alice", {}, headers));
    partner.acknowledge(answer);
    network.inject(address("192.0.2.2:40002"), answer.body().sdp->control->address,
                   media::write_floor_message(
                       {.type = media::FloorMessageType::taken, .granted_party = talker, .sequence = 1}));
    partner.send(partner.write_in_dialog(answer, "BYE"));
    return alice.last<media::FloorTaken>().talker == id_of(talker);
  };
  EXPECT_TRUE(shown(abroad("carol"), ""));
  EXPECT_FALSE(shown(uri_of("bob"), ""));
  EXPECT_FALSE(shown(abroad("carol"), "Privacy: id\r\n"));
  EXPECT_EQ(alice.count<media::FloorTaken>(), 3U);
}

TEST_F(ScriptedPartner, ItsPlainCallEndsAnEmergencyThatItHasForgottenAndItsOwnLapse) {
  auto& alice = add_user("alice");
  auto& partner = add_partner();
  const auto call = [&](const std::string& more) {
    const Sip& answer = partner.ask(focus_invite(partner, abroad("carol"), "alice", more));
    partner.acknowledge(answer);
    partner.send(partner.write_in_dialog(answer, "BYE"));
    return server.node().emergencies();
  };
  EXPECT_EQ(call(element("emergency-ind", "true")), 1U);
  EXPECT_EQ(call(""), 0U);
  EXPECT_FALSE(alice.last<IncomingCall>().emergency);
  EXPECT_EQ(call(element("emergency-ind", "true")), 1U);
  network.advance(1h);
  EXPECT_EQ(server.node().emergencies(), 0U);
}

TEST_F(ScriptedPartner, AtAnAddressOfOurOwnNodeItIsStillOnlyAPartner) {
  server.settings.controlling = peer_at("192.0.2.9", server.settings.domain);
  server.settings.controlling->trusted = {Subnet::parse("192.0.2.0/28").value()};
  server.provision({"bob"});
  add_user("alice");
  auto& partner = add_partner();
  partner.usual_headers = "P-Asserted-Identity: <" + psi + ">\r\n";
  EXPECT_EQ(partner.ask(focus_invite(partner, "bob", "alice")).code(), "403/100");
}

TEST_F(ScriptedPartner, ItsWarningsAboutItsOwnHopDoNotReachOurClient) {
  auto& alice = add_user("alice");
  auto& partner = add_partner();
  alice.call(id_of(abroad("carol")));
  partner.reply(partner.take("INVITE"), 404, "Warning: 399 p \"141 user unknown\"\r\n");
  EXPECT_EQ(alice.refusal(), "480");
}

TEST_F(ScriptedPartner, ItsTransferMayReplaceOnlyTheTransferorsOwnCall) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  add_user("dave").call(bob);
  auto& partner = add_partner();
  partner.acknowledge(partner.ask(focus_invite(partner, abroad("carol"), "alice")));
  const Sip answer = last_sent(bob, "200 INVITE");
  const auto dialog = std::string(answer.message.call_id) +
                      ";to-tag=" + std::string(answer.message.to.tag()) +
                      ";from-tag=" + std::string(answer.message.from.tag());
  const auto request = transfer_to("bob", element("replaces-header-value", dialog));
  EXPECT_EQ(partner.ask(relayed(partner, abroad("carol"), "alice", request)).code(), "403/170");
  EXPECT_EQ(alice.calls(), 1U);
}

}  // namespace
}  // namespace mcptt::test
