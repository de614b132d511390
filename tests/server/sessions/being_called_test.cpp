// TS 24.379 6.3.2.2.5.3 and 6.3.2.2.6.3. Alice calls on demand.
#include "tests/server/sessions/sessions.hpp"
#include "tests/services/emergency/emergency.hpp"

namespace mcptt::test {
namespace {

class BeingCalled : public Sessions {
 protected:
  BeingCalled() { bob.open(); }

  const Sip& call_bob(std::string_view headers = {}, std::string_view info = private_call) {
    return alice.sip.send(invite(alice.sip, "bob", headers, info));
  }
  void cancel(const Sip& request) {
    alice.sip.ask(Peer::write_cancel(request));
    alice.sip.acknowledge(alice.sip.take("487 INVITE"));
  }
  const Sip& take_answer() {
    const auto& ok = alice.sip.take("200 INVITE");
    alice.sip.acknowledge(ok);
    alice.media.server = media_addresses_in(ok);
    return ok;
  }
  void expect_session_takes_a_call() {
    bob.media.take_all();
    call_bob();
    bob.accept_connect();
    take_answer();
    expect_heard(alice.media, bob.media);
  }
  const Sip& force_call() {
    server.provision(permitted("alice", "allow-force-auto-answer"));
    call_bob("Priv-Answer-Mode: Auto\r\n");
    return bob.sip.take("INVITE");
  }
  void confirm_answers() {
    server.settings.sessions.confirm_answers = true;
    server.start();
    bob.open();
  }

  const std::string manual = "Answer-Mode: Manual\r\n";
};
IN_BOTH_DEPLOYMENTS(BeingCalled);

TEST_P(BeingCalled, AutomaticCallIsAConnectAndIsAnsweredUnconfirmed) {
  call_bob();
  const auto& ok = take_answer();
  EXPECT_EQ(ok.header("P-Answer-State"), "Unconfirmed");
  EXPECT_EQ(bob.accept_connect().fields.at(5), uri_of("alice"));
  expect_heard(bob.media, alice.media);
  alice.sip.ask(alice.sip.write_in_dialog(ok, "BYE"));
  bob.accept_disconnect();
  EXPECT_EQ(bob.sip.take_all(), Kinds{});
  EXPECT_THAT(server.last_call(), HasSubstr("callee_pre_established=true"));
  expect_nothing_left();
}

TEST_P(BeingCalled, AnswerWaitsForTheAcknowledgementWhenSoConfigured) {
  confirm_answers();
  call_bob();
  network.advance(1s);
  EXPECT_EQ(alice.sip.take_all(), Kinds{"100 INVITE"});
  bob.accept_connect();
  EXPECT_NE(take_answer().header("P-Answer-State"), "Unconfirmed");
  expect_heard(alice.media, bob.media);
}

TEST_P(BeingCalled, RefusedConnectIsARefusalWhenTheAnswerHasWaited) {
  confirm_answers();
  for (const auto& [code, kind] : {std::pair(1U, "486 INVITE"), std::pair(2U, "480 INVITE")}) {
    call_bob();
    bob.media.acknowledge(code);
    alice.sip.acknowledge(alice.sip.take(kind));
    bob.accept_disconnect();
  }
  expect_session_takes_a_call();
}

TEST_P(BeingCalled, ManualCallIsAReInviteAndConnectFollowsItsAnswer) {
  call_bob(manual);
  const auto& offer = bob.sip.take("INVITE");
  EXPECT_EQ(offer.message.call_id, bob.session().message.call_id);
  EXPECT_EQ(offer.header("Answer-Mode"), "");
  EXPECT_EQ(offer.body().info->calling_user_id, id_of("alice"));
  EXPECT_EQ(offer.body().sdp->session_id, bob.session().body().sdp->session_id);
  EXPECT_EQ(media_addresses_in(offer), bob.media.server);
  bob.sip.reply(offer, 180);
  alice.sip.take("180 INVITE");
  network.advance(50s);
  EXPECT_EQ(bob.media.take_all(), Kinds{});
  bob.answer(offer);
  EXPECT_NE(take_answer().header("P-Answer-State"), "Unconfirmed");
  bob.accept_connect();
  expect_heard(alice.media, bob.media);
}

TEST_P(BeingCalled, DeclinedCallLeavesTheSession) {
  call_bob(manual);
  bob.sip.reply(bob.sip.take("INVITE"), 480, "Warning: 399 ue \"110 user declined the call invitation\"\r\n");
  EXPECT_EQ(alice.sip.take("480 INVITE").code(), "480/110");
  EXPECT_EQ(bob.media.take_all(), Kinds{});
  expect_session_takes_a_call();
}

TEST_P(BeingCalled, CancelAndTheRingLimitStopTheRingingAndLeaveTheSession) {
  for (const bool cancels : {true, false}) {
    const auto& request = call_bob(manual);
    const auto& offer = bob.sip.take("INVITE");
    bob.sip.reply(offer, 180);
    cancels ? cancel(request) : network.advance(60s);
    bob.sip.reply(bob.sip.take("CANCEL"), 200);
    bob.sip.reply(offer, 487);
    EXPECT_EQ(bob.sip.take_all(), Kinds{"ACK"});
    EXPECT_EQ(bob.media.take_all(), Kinds{});
  }
  expect_session_takes_a_call();
}

TEST_P(BeingCalled, AnswerThatCrossesTheCancelIsAcknowledgedAndDisconnected) {
  const auto& request = call_bob(manual);
  const auto& offer = bob.sip.take("INVITE");
  bob.sip.reply(offer, 180);
  cancel(request);
  bob.answer(offer);
  bob.sip.reply(bob.sip.take("CANCEL"), 200);
  EXPECT_EQ(bob.media.take_all(), Kinds{"Disconnect"});
  bob.media.acknowledge();
  EXPECT_EQ(bob.sip.take_all(), Kinds{});
  expect_session_takes_a_call();
}

TEST_P(BeingCalled, ClientThatHasLostItsSessionIsCalledOnDemand) {
  call_bob(manual);
  bob.sip.reply(bob.sip.take("INVITE"), 481);
  EXPECT_EQ(sessions(), 0U);
  const auto& on_demand = bob.sip.take("INVITE");
  EXPECT_EQ(on_demand.message.to.tag(), "");
  EXPECT_EQ(on_demand.header("Answer-Mode"), "Manual");
  bob.answer(on_demand);
  EXPECT_TRUE(alice.sip.take("200 INVITE").body().sdp);
}

TEST_P(BeingCalled, ClientThatRefusesTheOfferInItsSessionIsCalledOnDemand) {
  call_bob(manual);
  bob.sip.reply(bob.sip.take("INVITE"), 488);
  EXPECT_EQ(sessions(), 1U);
  const auto& on_demand = bob.sip.take("INVITE");
  EXPECT_EQ(on_demand.message.to.tag(), "");
  bob.sip.reply(on_demand, 488);
  alice.sip.acknowledge(alice.sip.take("488 INVITE"));
  bob.sip.take_all();
  expect_session_takes_a_call();
}

TEST_P(BeingCalled, BusyOrUnsuitableSessionFallsBackToOnDemand) {
  const auto other_payload =
      replaced(replaced(alice.media.sdp(), "AVP 97", "AVP 99"), "rtpmap:97", "rtpmap:99");
  alice.sip.send(alice.sip.write(
      "INVITE", psi, {}, multipart({sdp_part(other_payload), info_part(private_call), list_part({"bob"})})));
  const auto& unsuitable = bob.sip.take("INVITE");
  EXPECT_EQ(unsuitable.message.to.tag(), "");
  bob.sip.reply(unsuitable, 603);

  expect_session_takes_a_call();
  call_bob();
  EXPECT_EQ(bob.sip.take("INVITE").message.to.tag(), "");
}

TEST_P(BeingCalled, ForcedCallReplacesTheSessionOnItsPorts) {
  const auto& request = force_call();
  const auto& dialog = bob.session().message;
  EXPECT_EQ(request.header("Replaces"),
            fmt::format("{};to-tag={};from-tag={}", dialog.call_id, dialog.from.tag(), dialog.to.tag()));
  EXPECT_EQ(request.header("Priv-Answer-Mode"), "Auto");
  EXPECT_EQ(media_addresses_in(request), bob.media.server);
  const auto& ok = bob.answer(request);
  take_answer();
  EXPECT_EQ(bob.in_session("BYE").code(), "200");
  expect_heard(alice.media, bob.media);
  EXPECT_EQ(bob.media.count("Connect"), 0U);
  bob.sip.ask(bob.sip.write_in_dialog(ok, "BYE"));
  alice.sip.reply(alice.sip.take("BYE"), 200);
  EXPECT_EQ(sessions(), 0U);
  expect_nothing_left();
}

TEST_P(BeingCalled, EmergencyReplacesTheSessionWhichStaysIfTheCallIsRefused) {
  server.configure_service(emergency_service());
  server.provision(responder("alice"));
  call_bob("Resource-Priority: mcpttp.15\r\n", private_call + "<emergency-ind>true</emergency-ind>");
  const auto& request = bob.sip.take("INVITE");
  EXPECT_NE(request.header("Replaces"), "");
  EXPECT_EQ(request.header("Resource-Priority"), "mcpttp.15");
  bob.sip.reply(request, 486);
  alice.sip.take("486 INVITE");
  expect_session_takes_a_call();
}

TEST_P(BeingCalled, ClientThatKnowsNoSuchSessionIsInvitedAgainWithoutReplaces) {
  bob.sip.reply(force_call(), 481);
  bob.sip.take("ACK");
  const auto& again = bob.sip.take("INVITE");
  EXPECT_EQ(again.header("Replaces"), "");
  EXPECT_EQ(again.header("Priv-Answer-Mode"), "Auto");
  bob.answer(again);
  bob.media.server = media_addresses_in(again);
  take_answer();
  expect_heard(bob.media, alice.media);
  EXPECT_EQ(sessions(), 0U);
}

}  // namespace
}  // namespace mcptt::test
