// The messages between servers, and the headers that a core expects to be carried.
#include "stack/sip/charging.hpp"
#include "tests/services/partners/partners.hpp"

namespace mcptt::test {
namespace {

TEST_F(ScriptedPartner, OurInviteIsAControllingFunctionsAndHasNoPrivateHeader) {
  auto& alice = add_user("alice");
  auto& partner = add_partner();
  alice.call(id_of(abroad("carol")), ringing);
  const Sip& request = partner.take("INVITE");
  EXPECT_EQ(request.message.request_uri, its_psi);
  EXPECT_EQ(request.header("P-Asserted-Identity"), "<" + psi + ">");
  EXPECT_EQ(request.header("P-Asserted-Service"), "urn:urn-7:3gpp-service.ims.icsi.mcptt");
  EXPECT_EQ(request.header("Answer-Mode"), "Manual");
  EXPECT_EQ(request.header("Max-Forwards"), "69");
  EXPECT_THAT(request.header("Contact"), testing::EndsWith(";isfocus"));
  EXPECT_THAT(request.header("P-Charging-Vector"),
              testing::MatchesRegex("icid-value=[a-z0-9]+;orig-ioi=mcptt.example.org"));
  EXPECT_TRUE(carries(request, {parties("alice", abroad("carol"))}));
  EXPECT_THAT(request.text, Not(testing::AnyOf(HasSubstr("resource-lists+xml\r\n\r\n"),
                                               HasSubstr("client-id"), HasSubstr("10.0.0."))));
  const Kinds standard{"Via",
                       "Max-Forwards",
                       "From",
                       "To",
                       "Call-ID",
                       "CSeq",
                       "Contact",
                       "P-Asserted-Identity",
                       "P-Asserted-Service",
                       "P-Charging-Vector",
                       "Accept-Contact",
                       "Answer-Mode",
                       "Allow",
                       "Supported",
                       "Session-Expires",
                       "Min-SE",
                       "Content-Type",
                       "Content-Length"};
  for (const auto& header : request.message.headers) EXPECT_THAT(standard, testing::Contains(header.name));
}

TEST_F(ScriptedPartner, ItsParticipatingFunctionMayUseOurControllingOne) {
  auto& alice = add_user("alice");
  auto& partner = add_partner();
  const Sip& answer = partner.ask(
      invite(partner, "alice", {}, element("session-type", "private") + calling_user(abroad("carol"))));
  EXPECT_EQ(answer.code(), "200");
  EXPECT_THAT(answer.header("Contact"), testing::EndsWith(";isfocus"));
  alice.press();
  EXPECT_TRUE(alice.may_speak());
}

TEST_F(ScriptedPartner, ForwardingIsFollowedWhenIts480ComesFirstAndItsHopsAreCountedHere) {
  auto& alice = add_scripted_user({.name = "alice", .call_list = {abroad("bob")}});
  auto& partner = add_partner();
  const auto forward = [&](const char* by, const char* to, const std::string& info) {
    alice.send(invite(alice, abroad(by), {}, info));
    partner.reply(partner.take("INVITE"), 480, forwarded_warning);
    const auto elements =
        element("forwarding-reason", "no-answer") + element("forwarding-target-id", abroad(to));
    partner.send(relayed(partner, abroad(by), "alice", request_of("forward-private-call-request", elements)));
  };
  forward("bob", "carol", call_with(""));
  const Sip& request = alice.take("MESSAGE");
  EXPECT_TRUE(
      carries(request, {called_party(abroad("carol")), element("forwarded-by-mcptt-id", abroad("bob"))}));
  alice.reply(request, 200);
  partner.take("200 MESSAGE");
  forward("carol", "dave", as_forwarded);
  EXPECT_EQ(partner.take("403 MESSAGE").code(), "403/174");
}

TEST_F(ScriptedPartner, MayLeaveOutItsIdentityAndNameTheCalleeInAList) {
  auto& alice = add_user("alice");
  auto& partner = add_partner();
  partner.usual_headers.clear();
  const auto call_back =
      relayed(partner, abroad("carol"), "alice", request_of("private-call-call-back-request"));
  EXPECT_EQ(partner.ask(replaced(call_back, "Max-Forwards: 70", "Max-Forwards: 0")).code(), "483");
  EXPECT_EQ(
      partner.ask(relayed(partner, abroad("carol"), "alice", request_of("private-call-call-back-request")))
          .code(),
      "200");
  auto text =
      invite(partner, "alice", {}, element("session-type", "private") + calling_user(abroad("carol")));
  partner.send(text.insert(text.find("\r\n", text.find("Contact:")), ";isfocus"));
  EXPECT_EQ(alice.calls(), 1U);
}

class BehindCore : public ScriptedPartner {
 protected:
  BehindCore() {
    server.put_behind_core();
    alice = &add_scripted_user(allowed("alice", {"allow-request-private-call-call-back"}));
    add_scripted_user("bob");
    core = &add_peer(address("192.0.2.200:5060"));
  }

  const std::string vector =
      "P-Charging-Vector: icid-value=\"a b=1\";icid-generated-at=192.0.2.9; orig-ioi=visited.example\r\n";
  Peer* alice = nullptr;
  Peer* core = nullptr;
};

TEST_F(BehindCore, ChargingIdentifierIsCarriedThroughACallAndIntoItsRecord) {
  const auto call = connect(*alice, *core, "bob", vector);
  EXPECT_EQ(call.invite.header("P-Charging-Vector"), "icid-value=\"a b=1\";orig-ioi=mcptt.example.org");
  EXPECT_EQ(call.caller_ok.header("P-Charging-Vector"),
            "icid-value=\"a b=1\";orig-ioi=visited.example;term-ioi=mcptt.example.org");
  alice->send(alice->write_in_dialog(call.caller_ok, "BYE"));
  EXPECT_EQ(core->take("BYE").header("P-Charging-Vector"), "icid-value=\"a b=1\"");
  EXPECT_THAT(server.last_call(), HasSubstr("a b=1"));
}

TEST_F(BehindCore, ChargingIdentifierGoesWithAMessageAndToAPartner) {
  auto& partner = add_partner();
  alice->usual_headers += vector;
  alice->send(message(*alice, "bob", request_of("private-call-call-back-request")));
  const Sip& request = core->take("MESSAGE");
  EXPECT_EQ(request.header("P-Charging-Vector"), "icid-value=\"a b=1\";orig-ioi=mcptt.example.org");
  core->reply(request, 200);
  EXPECT_THAT(alice->take("200 MESSAGE").header("P-Charging-Vector"),
              testing::EndsWith("term-ioi=mcptt.example.org"));
  alice->send(invite(*alice, abroad("carol")));
  EXPECT_THAT(partner.take("INVITE").header("P-Charging-Vector"),
              testing::StartsWith("icid-value=\"a b=1\";"));
}

TEST_F(BehindCore, MalformedChargingIdentifierIsReplaced) {
  for (const char* value : {"\"open", "a,b", "\"a\\\"\"", ""}) {
    alice->send(invite(*alice, "bob", std::string("P-Charging-Vector: icid-value=") + value + "\r\n"));
    const Sip& request = core->take("INVITE");
    EXPECT_THAT(request.header("P-Charging-Vector"),
                testing::MatchesRegex("icid-value=[a-z0-9]{13};orig-ioi=mcptt.example.org"))
        << value;
    core->reply(request, 486);
  }
}

TEST_F(BehindCore, PrivacyGoesOnAndKeepsTheCallerOutOfFloorTaken) {
  for (const std::string privacy : {"none", "id"}) {
    network.forget_packets();
    const auto body =
        multipart({sdp_part(sdp_text(alice->local().host.to_string(), 40000, "mc_implicit_request")),
                   info_part("<session-type>private</session-type>"), list_part({"bob"})});
    alice->send(alice->write("INVITE", psi, "Privacy: " + privacy + "; critical\r\n", body));
    const Sip& request = core->take("INVITE");
    EXPECT_EQ(request.header("Privacy"), privacy);
    EXPECT_THAT(request.text, Not(HasSubstr("alice@ims")));
    core->reply(request, 200, {}, sdp_of(*core));
    const auto is_to_bob = [&](const Packet& packet) {
      return packet.to == Address{core->local().host, 40002};
    };
    const auto taken = std::ranges::find_if(network.packets(), is_to_bob);
    ASSERT_NE(taken, network.packets().end());
    EXPECT_EQ(taken->bytes.find("alice") != std::string::npos, privacy == "none");
    const Sip& answer = alice->take("200 INVITE");
    alice->acknowledge(answer);
    alice->send(alice->write_in_dialog(answer, "BYE"));
  }
}

TEST_F(ScriptedPartner, StandaloneClientsNeitherSeeNorSetTheChargingIdentifier) {
  auto& alice = add_scripted_user("alice");
  auto& partner = add_partner();
  alice.send(invite(alice, abroad("carol"), "P-Charging-Vector: icid-value=mine\r\n"));
  const Sip& request = partner.take("INVITE");
  EXPECT_THAT(request.text, Not(HasSubstr("mine")));
  partner.reply(request, 486);
  EXPECT_THAT(server.last_call(), HasSubstr("icid=" + sip::read_charging_vector(request.message).icid + " "));
  partner.send(
      focus_invite(partner, abroad("carol"), "alice", {}, "P-Charging-Vector: icid-value=theirs\r\n"));
  EXPECT_THAT(alice.take("INVITE").text, Not(HasSubstr("theirs")));
}

TEST_F(ScriptedPartner, PrivacyKeepsTheCallerOutOfAConnect) {
  auto& alice = add_user("alice");
  alice.engine().open_session();
  auto& partner = add_partner();
  network.settle();
  // A call can use the session only if it offers the session's payload type.
  const auto type =
      std::to_string(last_sent(alice, "INVITE").body().sdp->speech->formats.front().payload_type);
  const auto request = focus_invite(partner, abroad("carol"), "alice", {}, "Privacy: id\r\n");
  partner.send(replaced(replaced(request, "AVP 97", "AVP " + type), "rtpmap:97", "rtpmap:" + type));
  EXPECT_EQ(alice.last<IncomingCall>().caller.str(), "sip:anonymous@anonymous.invalid");
}

TEST_F(ScriptedPartner, SdpNamesTheAdvertisedAddressAndSpeechUsesTheBoundOne) {
  server.settings.media.advertised = {address("203.0.113.5:1").host, address("[2001:db8::5]:1").host};
  auto& alice = add_scripted_user("alice");
  auto& bob = add_scripted_user("bob");
  const auto call = connect(alice, bob, "bob");
  for (const Sip* message : {&call.invite, &call.caller_ok}) {
    EXPECT_EQ(message->body().sdp->speech->rtp.host.to_string(), "203.0.113.5");
    EXPECT_EQ(message->body().sdp->control->address.host.to_string(), "203.0.113.5");
    EXPECT_THAT(std::string(message->message.body), Not(HasSubstr("192.0.2.1\r")));
  }
  const Address bound{address("192.0.2.1:1").host, call.invite.body().sdp->control->address.port};
  EXPECT_TRUE(
      std::ranges::any_of(network.packets(), [&](const Packet& packet) { return packet.from == bound; }));
}

TEST_F(ScriptedPartner, SpeechAndFloorControlEachHaveTheirMark) {
  server.settings.media.dscp = 46;
  server.settings.media.floor_dscp = 34;
  auto& alice = add_user("alice");
  alice.call(add_user("bob"));
  alice.talk(40ms);
  std::set<std::pair<int, int>> marks;  // by the port's place in its group
  for (const auto& packet : network.packets()) {
    if (packet.from.host == server.address_of("alice").host && packet.from.port != 5060)
      marks.emplace(packet.from.port % 4, packet.dscp);
  }
  marks.erase({1, 46});
  EXPECT_EQ(marks, (std::set<std::pair<int, int>>{{0, 46}, {2, 34}}));
}

}  // namespace
}  // namespace mcptt::test
