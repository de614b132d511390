// TS 24.379 7.2 and 11.1.1.2.1, against a scripted server.
#include "stack/media/floor_message.hpp"
#include "tests/system/system.hpp"

namespace mcptt::test {
namespace {

using client::Commencement;

class ScriptedServer : public System {
 protected:
  User& client(const Adjust& adjust = {}) {
    return add_device("alice", [&](client::Settings& settings) {
      settings.server = {far.local(), Protocol::udp};
      settings.local = address("10.1.0.1:5060");
      if (adjust) adjust(settings);
    });
  }
  const Sip& ring(std::string_view headers, const std::string& sdp) {
    const auto info = info_part(
        "<session-type>private</session-type><mcptt-calling-user-id>sip:bob@x</mcptt-calling-user-id>");
    return far.ask(far.write("INVITE", uri_of("alice"), headers, multipart({sdp_part(sdp), info})));
  }

  Peer far{network, address("10.2.0.1:5060"), address("10.1.0.1:5060")};
};

TEST_F(ScriptedServer, InviteFollowsEachStep) {
  client().call(id_of("bob"), {.priority = 3, .location = bodies::Coordinates{1, 2}});
  const auto& request = far.take("INVITE");
  EXPECT_EQ(request.message.request_uri, psi);
  EXPECT_EQ(request.header("P-Preferred-Identity"), "<sip:alice@mcptt.example.org>");
  EXPECT_THAT(request.header("Contact"),
              HasSubstr(R"(>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt")"));
  EXPECT_THAT(request.text, HasSubstr("Accept-Contact: *;+g.3gpp.mcptt;require;explicit\r\n"));
  EXPECT_THAT(request.text, HasSubstr("ims.icsi.mcptt\";require;explicit\r\n"));
  EXPECT_EQ(request.header("P-Preferred-Service"), "urn:urn-7:3gpp-service.ims.icsi.mcptt");
  EXPECT_EQ(request.header("Answer-Mode"), "Auto");
  for (const auto* text :
       {"Content-Disposition: recipient-list", R"(<entry uri="sip:bob@mcptt.example.org")", "i=speech",
        "AMR-WB/16000/1", "mc_implicit_request", "<Report", "<session-type>private<",
        "<user-requested-priority>3<", "<forwarding-sequence-number>0<"}) {
    EXPECT_THAT(request.text, HasSubstr(text));
  }
  EXPECT_EQ(request.body().sdp->speech->rtp.port % 2, 0);
}

TEST_F(ScriptedServer, ForcedCallHasOnlyThePrivilegedHeaderAndLocationNeedsPermission) {
  auto& alice = client([](auto& settings) { settings.profile = policy::Profile{}; });
  alice.call(id_of("bob"), {.commencement = Commencement::forced, .location = bodies::Coordinates{1, 2}});
  const auto& request = far.take("INVITE");
  EXPECT_EQ(request.header("Priv-Answer-Mode"), "Auto");
  EXPECT_EQ(request.header("Answer-Mode"), "");
  EXPECT_FALSE(request.body().location);
}

TEST_F(ScriptedServer, ProgressAndAnswerStateAreReportedAndAGrantThatBeatsTheAnswerIsKept) {
  auto& alice = client();
  alice.call(id_of("bob"));
  const auto& request = far.take("INVITE");
  far.reply(request, 183);
  EXPECT_EQ(alice.last<client::Progress>().status, 183);

  const auto control = must(network.add_host().open_udp(
      address("10.2.0.1:40002"), [](auto&&...) {}, 0));
  control->send(request.body().sdp->control->address,
                media::write_floor_message({.type = media::FloorMessageType::granted, .duration = 12}));
  network.settle();
  far.reply(request, 200, "P-Answer-State: Unconfirmed\r\n",
            sdp_part(sdp_text("10.2.0.1", 40000, "mc_implicit_request")));
  EXPECT_EQ(alice.last<client::Connected>().answer_state, "Unconfirmed");
  EXPECT_EQ(alice.last<media::FloorGranted>().duration, 12s);
}

TEST_F(ScriptedServer, UnusableAnswerIsAcknowledgedAndEnded) {
  auto& alice = client();
  alice.call(id_of("bob"));
  far.reply(far.take("INVITE"), 200, {},
            sdp_part(replaced(sdp_of(far).content, "AMR-WB/16000", "opus/48000")));
  EXPECT_EQ(far.take_all(), (Kinds{"ACK", "BYE"}));
  EXPECT_EQ(alice.refusal(), "488");
}

TEST_F(ScriptedServer, AnswerModeHeadersAndTheSettingDecideTheCommencement) {
  auto& alice = client([](auto& settings) { settings.max_calls = 10; });
  const auto responses = [&] {
    Kinds codes;
    for (const auto* header : {"Answer-Mode: Auto\r\n", "Answer-Mode: Manual\r\n",
                               "Priv-Answer-Mode: Auto\r\n", "Priv-Answer-Mode: Manual\r\n"}) {
      codes.push_back(ring(header, sdp_of(far).content).code());
    }
    return codes;
  };
  EXPECT_EQ(responses(), (Kinds{"200", "180", "200", "180"}));
  alice.engine().set_answer_mode(AnswerMode::manual);
  EXPECT_EQ(responses(), (Kinds{"180", "180", "200", "180"}));
}

TEST_F(ScriptedServer, AnswerEchoesWhatWasOfferedAndTakesOnTheRefreshes) {
  client();
  const auto& response = ring("Answer-Mode: Auto\r\nSupported: timer\r\nSession-Expires: 100\r\n",
                              sdp_text("10.2.0.1", 40000, "mc_priority=5"));
  EXPECT_EQ(response.header("Session-Expires"), "100;refresher=uas");
  EXPECT_THAT(response.text, HasSubstr("a=fmtp:MCPTT mc_priority=5\r\n"));
  EXPECT_THAT(response.text, HasSubstr("RTP/AVP 97\r\n"));
  far.acknowledge(response);
  network.advance(50s);
  EXPECT_EQ(far.take("INVITE").body().sdp->speech, response.body().sdp->speech);
}

TEST_F(ScriptedServer, OfferWithoutAmrWbGets488) {
  auto& alice = client();
  EXPECT_EQ(ring({}, replaced(sdp_of(far).content, "AMR-WB/16000", "PCMU/8000")).code(), "488");
  EXPECT_EQ(alice.count<client::IncomingCall>(), 0U);
}

TEST_F(ScriptedServer, OnlyTheServerMayCall) {
  client();
  Peer stranger(network, address("10.3.0.1:5060"), address("10.1.0.1:5060"));
  EXPECT_EQ(stranger.ask(invite(stranger, "alice")).code(), "403");
}

TEST_F(ScriptedServer, ShortenedPublicationIsRenewedAndALostOneMadeAgain) {
  client().log_on();
  far.reply(far.take("PUBLISH"), 200, "SIP-ETag: one\r\nExpires: 100\r\n");
  network.advance(50s);
  const auto& renewal = far.take("PUBLISH");
  EXPECT_EQ(renewal.header("SIP-If-Match"), "one");
  EXPECT_FALSE(renewal.body().info->access_token);
  far.reply(renewal, 412);
  EXPECT_TRUE(far.take("PUBLISH").body().info->access_token);
}

using RealServer = System;

TEST_F(RealServer, RegisteredClientStaysCallableBeyondItsToken) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob", [&](client::Settings& settings) {
    settings.authorisation = client::Settings::Authorisation::by_register;
    settings.access_token = server.token_for("bob", 1min);
  });
  EXPECT_EQ(ladder(bob), (Kinds{"> REGISTER", "< 200 REGISTER", "> PUBLISH", "< 200 PUBLISH"}));
  network.advance(3h);
  alice.call(bob);
  EXPECT_EQ(bob.calls(), 1U);
  bob.log_off();
  EXPECT_EQ(bob.count<client::LoggedOff>(), 1U);
  EXPECT_EQ(alice.calls(), 0U);
  EXPECT_EQ(server.node().bindings().size(), 1U);
}

TEST_F(RealServer, ClientsComeBackByThemselvesAfterARestart) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  server.stop();
  network.advance(10s);
  EXPECT_EQ(alice.count<client::ConnectionLost>(), 1U);
  server.start();
  network.advance(30s);
  alice.call(bob);
  EXPECT_EQ(alice.count<client::Connected>(), 1U);
}

TEST_F(RealServer, CommandsThatMakeNoSenseAreErrors) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  EXPECT_FALSE(alice.engine().hang_up(client::CallId{7}));
  EXPECT_FALSE(alice.engine().call(bob.id(), {.location = bodies::Coordinates{91, 0}}));
  const auto call = alice.call(bob, {.request_floor = false});
  const media::AmrWbFrame frame;
  EXPECT_FALSE(alice.engine().speak(call, {&frame, 1}));
  EXPECT_FALSE(alice.engine().answer(call));
  EXPECT_FALSE(alice.engine().resume(call));
  EXPECT_EQ(alice.calls(), 1U);
}

}  // namespace
}  // namespace mcptt::test
