// TS 24.379 11.1.1.3.1.1, 11.1.1.4.2 and 11.1.1.3.2: who may call whom, and what the callee is told.
#include "tests/system/system.hpp"

namespace mcptt::test {
namespace {

const std::string private_session = "<session-type>private</session-type>";

class Checks : public System {
 protected:
  static std::string outcome(Peer& caller, const std::string& request) { return caller.ask(request).code(); }
};

// Each step repairs the fault that was reported, so the next one in the standard's order shows.
TEST_F(Checks, OriginatingChecksComeInTheStandardsOrder) {
  add_scripted_user("bob");
  auto& alice = add_peer();
  ProfileDocument profile{.name = "alice", .permissions = {}, .call_list = {"carol"}};
  server.provision(profile);
  const auto grant = [&](const char* permission) {
    profile.permissions.insert(permission);
    server.provision(profile);
  };
  std::string type = "<session-type>prearranged</session-type>";
  std::string transfer = "<call-transfer-ind>true</call-transfer-ind>";
  std::string forwarding = "<call-forwarding-ind>true</call-forwarding-ind>";
  std::vector<std::string> callees;
  std::string mode = "Auto";
  std::string sdp = replaced(sdp_of(alice).content, "AMR-WB/16000", "PCMU/8000");
  const auto attempt = [&] {
    std::vector<Part> parts{sdp_part(sdp),
                            info_part(type + "<anyExt>" + transfer + forwarding + "</anyExt>")};
    if (!callees.empty()) parts.push_back(list_part(callees));
    return outcome(alice,
                   alice.write("INVITE", psi, "Priv-Answer-Mode: Auto\r\nAnswer-Mode: " + mode + "\r\n",
                               multipart(parts)));
  };

  EXPECT_EQ(attempt(), "404/141");
  alice.ask(publish(alice, "alice"));
  EXPECT_EQ(attempt(), "404/142");
  type = private_session;
  EXPECT_EQ(attempt(), "403/145");
  callees = {"bob", "carol"};
  EXPECT_EQ(attempt(), "403/145");
  callees = {"bob"};
  EXPECT_EQ(attempt(), "403/107");
  grant("allow-private-call");
  EXPECT_EQ(attempt(), "403/125");
  mode = "Manual";
  EXPECT_EQ(attempt(), "403/126");
  grant("allow-manual-commencement");
  EXPECT_EQ(attempt(), "403/170");
  transfer.clear();
  EXPECT_EQ(attempt(), "403/173");
  forwarding.clear();
  EXPECT_EQ(attempt(), "403/144");
  EXPECT_THAT(server.last_call(), HasSubstr("PrivateCallList"));
  grant("allow-private-call-to-any-user");
  EXPECT_EQ(attempt(), "488");
  sdp = sdp_of(alice).content;
  EXPECT_EQ(attempt(), "403/143");
  grant("allow-force-auto-answer");
  EXPECT_EQ(attempt(), "100");
  EXPECT_EQ(server.log().with("event=call ").size(), 12U);
}

TEST_F(Checks, TerminatingChecksComeInTheStandardsOrder) {
  auto& alice = add_scripted_user("alice");
  auto& bob = add_peer_for("bob");
  const auto attempt = [&] { return outcome(alice, invite(alice, "bob", "Answer-Mode: Auto\r\n")); };
  ProfileDocument profile{.name = "bob", .permissions = {}, .incoming_list = {"carol"}};

  EXPECT_EQ(attempt(), "404");
  server.provision(profile);
  EXPECT_EQ(attempt(), "404");
  bob.ask(bob.write("REGISTER", psi, {}, credentials("bob", "urn:uuid:1")));
  EXPECT_EQ(attempt(), "480/146");
  bob.ask(publish(bob, "bob"));
  EXPECT_EQ(attempt(), "403/127");
  profile.permissions.insert("allow-private-call-participation");
  server.provision(profile);
  EXPECT_EQ(attempt(), "403/159");
  EXPECT_EQ(bob.take_all(), Kinds{});
  profile.permissions.insert("allow-to-receive-private-call-from-any-user");
  server.provision(profile);
  EXPECT_EQ(attempt(), "100");
}

TEST_F(Checks, ListsAdmitThoseTheyName) {
  auto& alice = add_user(
      {.name = "alice",
       .call_list = {"carol", replaced(uri_of("bob"), "sip:bob@mcptt", "SIP:bob@MCPTT") + ";user=phone"}});
  auto& bob = add_user({.name = "bob", .incoming_list = {"alice"}});
  alice.call(bob);
  EXPECT_EQ(alice.count<client::Connected>(), 1U);
}

TEST_F(Checks, WarningHasTheStandardsForm) {
  auto& alice = add_scripted_user("alice");
  EXPECT_EQ(alice.ask(invite(alice, "alice")).header("Warning"),
            R"(399 mcptt.example.org "145 unable to determine called party")");
}

TEST_F(Checks, UnallocatedServiceIdentityGives404) {
  auto& alice = add_scripted_user("alice");
  add_scripted_user("bob");
  EXPECT_EQ(outcome(alice, replaced(invite(alice, "bob"), "INVITE sip:mcptt-pf@", "INVITE sip:other@")),
            "404");
}

TEST_F(Checks, DisabledProfileNeitherCallsNorIsCalled) {
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  server.provision({.name = "bob", .enabled = false});
  alice.call(bob);
  bob.call(alice);
  EXPECT_EQ(alice.refusal(), "403/127");
  EXPECT_EQ(bob.refusal(), "403/107");
}

TEST_F(Checks, DefaultAnswerModeMakesARegisteredClientCallable) {
  server.settings.calls.default_answer_mode = AnswerMode::manual;
  auto& alice = add_scripted_user("alice");
  auto& bob = add_peer_for("bob");
  server.provision({"bob"});
  bob.ask(bob.write("REGISTER", psi, {}, credentials("bob", "urn:uuid:1")));
  alice.send(invite(alice, "bob"));
  EXPECT_EQ(bob.take("INVITE").header("Answer-Mode"), "Manual");
}

TEST_F(Checks, EachUserHasALimitOfCalls) {
  server.settings.limits.calls_per_user = 1;
  auto& alice = add_user("alice");
  auto& bob = add_user("bob");
  auto& carol = add_user("carol");
  const auto first = alice.call(bob, {.commencement = client::Commencement::manual});
  alice.call(carol);
  EXPECT_EQ(alice.refusal(), "486/124");
  carol.call(bob);
  EXPECT_EQ(carol.refusal(), "486");
  EXPECT_EQ(bob.count<client::IncomingCall>(), 1U);

  must(alice.engine().hang_up(first));
  network.settle();
  carol.call(bob);
  EXPECT_EQ(carol.count<client::Connected>(), 1U);
}

TEST_F(Checks, FullNodeGives500WithRetryAfter) {
  server.settings.limits.calls = 1;
  auto& alice = add_scripted_user("alice");
  auto& bob = add_scripted_user("bob");
  connect(alice, bob, "bob");
  const auto& response = alice.ask(invite(alice, "bob"));
  EXPECT_EQ(response.code(), "500");
  EXPECT_EQ(response.header("Retry-After"), "5");
}

TEST_F(Checks, CalleeIsToldWhoReallyCallsAndNoSecret) {
  server.put_behind_core();
  auto& alice = add_scripted_user("alice");
  add_scripted_user("bob");
  auto& core = add_peer(address("192.0.2.200:5060"));
  alice.send(invite(alice, "bob",
                    "Priv-Answer-Mode: Manual\r\nAnswer-Mode: Auto\r\nResource-Priority: mcpttp.4\r\n",
                    "<mcptt-access-token>secret-token</mcptt-access-token>" + private_session +
                        "<mcptt-calling-user-id>sip:chief@mcptt.example.org</mcptt-calling-user-id>"
                        "<mcptt-client-id>urn:uuid:1</mcptt-client-id>"
                        "<anyExt><functional-alias-URI>sip:boss@mcptt.example.org</functional-alias-URI>"
                        "<wrap><mcptt-calling-user-id>sip:chief@x</mcptt-calling-user-id></wrap>"
                        "<vendor-note>a &amp; b</vendor-note></anyExt>"));

  const auto& request = core.take("INVITE");
  EXPECT_EQ(request.message.request_uri, "sip:bob@ims.example.org");
  EXPECT_EQ(request.header("P-Asserted-Identity"), "<" + psi + ">");
  EXPECT_EQ(request.header("P-Asserted-Service"), "urn:urn-7:3gpp-service.ims.icsi.mcptt");
  EXPECT_THAT(
      request.header("Contact"),
      HasSubstr(R"(>;+g.3gpp.mcptt;+g.3gpp.icsi-ref="urn%3Aurn-7%3A3gpp-service.ims.icsi.mcptt";isfocus)"));
  EXPECT_EQ(request.message.tokens("Accept-Contact").size(), 2U);
  EXPECT_EQ(request.header("Answer-Mode"), "Auto");
  EXPECT_EQ(request.header("Priv-Answer-Mode"), "");
  EXPECT_EQ(request.header("Resource-Priority"), "mcpttp.4");
  EXPECT_EQ(request.header("Session-Expires"), "1800");
  EXPECT_EQ(request.body().info->calling_user_id, id_of("alice"));
  EXPECT_EQ(request.body().info->request_uri, id_of("bob"));
  EXPECT_THAT(request.text, HasSubstr("<vendor-note>a &amp; b</vendor-note>"));
  for (const auto* withheld :
       {"secret-token", "chief", "boss", "urn:uuid:1", "resource-lists", "192.0.2.129"}) {
    EXPECT_THAT(request.text, Not(HasSubstr(withheld)));
  }
}

TEST_F(Checks, CallerGetsTheSessionIdentityAndWhatTheCalleeAdded) {
  auto& alice = add_scripted_user("alice");
  auto& bob = add_scripted_user("bob");
  const auto call = connect(alice, bob, "bob", "Supported: timer\r\nSession-Expires: 1800\r\n",
                            "P-Answer-State: Confirmed\r\nWarning: 399 bob \"111 a remark\"\r\n");
  EXPECT_THAT(call.caller_ok.header("Contact"), testing::EndsWith(";isfocus"));
  if (server.layout() ==
      Layout::one_node) {  // otherwise each participating function names the session itself
    EXPECT_EQ(call.caller_ok.header("Contact"), call.invite.header("Contact"));
  }
  EXPECT_EQ(call.caller_ok.header("P-Asserted-Identity"), "<" + psi + ">");
  EXPECT_EQ(call.caller_ok.header("Require"), "timer");
  EXPECT_EQ(call.caller_ok.header("Session-Expires"), "1800;refresher=uac");
  EXPECT_EQ(call.caller_ok.header("P-Answer-State"), "Confirmed");
  EXPECT_EQ(call.caller_ok.code(), "200/111");
  EXPECT_NE(connect(alice, bob, "bob").invite.header("Contact"), call.invite.header("Contact"));
}

TEST_F(Checks, OnlyTheFirst180IsRelayed) {
  auto& alice = add_scripted_user("alice");
  auto& bob = add_scripted_user("bob");
  alice.ask(invite(alice, "bob"));
  const auto& request = bob.take("INVITE");
  bob.reply(request, 183, "P-Answer-State: Unconfirmed\r\n");
  bob.reply(request, 180);
  bob.reply(request, 180);
  EXPECT_EQ(alice.take_all(), Kinds{"180 INVITE"});
}

TEST_F(Checks, CalleesFailureIsRelayedUnlessItConcernsOnlyItsOwnHop) {
  auto& alice = add_user("alice");
  auto& bob = add_scripted_user("bob");
  for (const auto& [sent, seen] :
       {std::pair(603, "603/136"), {488, "488/136"}, {503, "480/136"}, {302, "480/136"}}) {
    alice.call(id_of("bob"));
    bob.reply(bob.take("INVITE"), sent, "Warning: 399 bob \"136 some text\"\r\n");
    EXPECT_EQ(alice.refusal(), seen);
  }
  alice.call(id_of("bob"));
  network.advance(32s);
  EXPECT_EQ(alice.refusal(), "408");
  expect_nothing_left();
}

TEST_F(Checks, InfoInAByeReachesTheOtherParty) {
  auto& alice = add_scripted_user("alice");
  auto& bob = add_scripted_user("bob");
  const auto call = connect(alice, bob, "bob");
  bob.send(bob.write_in_dialog(call.callee_ok, "BYE", {},
                               info_part("<anyExt><release-reason>why</release-reason></anyExt>")));
  EXPECT_EQ(alice.take("BYE").body().info->release_reason, "why");
}

TEST_F(Checks, CallThatWouldGrowTooLargeOnItsWayGets513) {
  auto& alice = add_scripted_user("alice", Protocol::tcp);
  auto& bob = add_scripted_user("bob");
  const auto priority = "Resource-Priority: " + std::string(40000, 'x') + "\r\n";
  EXPECT_EQ(outcome(alice, invite(alice, "bob", priority,
                                  private_session + "<x>" + std::string(7000, '>') + "</x>")),
            "513");
  EXPECT_EQ(bob.take_all(), Kinds{});
}

}  // namespace
}  // namespace mcptt::test
