// TS 24.379 11.1.1.2.2.1 and 11.1.1.3.1.2
#include "tests/server/sessions/sessions.hpp"
#include "tests/services/aliases/aliases.hpp"
#include "tests/services/emergency/emergency.hpp"

namespace mcptt::test {
namespace {

class Referring : public Sessions {
 protected:
  Referring() { alice.open(); }

  // The INVITE that this REFER brings Bob, who declines it.
  const Sip& invite_after(const std::string& refer) {
    const auto& response = alice.sip.ask(refer);
    EXPECT_EQ(response.code(), "200") << response.text;
    const auto& request = bob.sip.take("INVITE");
    bob.sip.reply(request, 603);
    alice.accept_disconnect();
    return request;
  }
  const Sip& invite_for(const std::string& entry) {
    return invite_after(alice.write_refer(list_of_entries({entry})));
  }

  const Part list = list_of_entries({entry_for("bob")});
  const std::string location =
      R"(<location-info xmlns="urn:3gpp:ns:mcpttLocationInfo:1.0"><Report ReportType="NonEmergency">)"
      "<CurrentLocation/></Report></location-info>";
};
IN_BOTH_DEPLOYMENTS(Referring);

TEST_P(Referring, IsAcceptedAtOnceWithoutASubscriptionAndConnectFollowsTheAnswer) {
  const auto& ok = alice.call("bob");
  EXPECT_EQ(ok.code(), "200");
  EXPECT_EQ(ok.header("Refer-Sub"), "false");
  const auto& request = bob.sip.take("INVITE");
  EXPECT_EQ(request.body().info->calling_user_id, id_of("alice"));
  bob.sip.reply(request, 180);
  EXPECT_EQ(alice.media.take_all(), Kinds{});
  bob.answer(request);
  EXPECT_EQ(alice.media.take_all().at(0), "Connect");
  EXPECT_EQ(alice.sip.take_all(), Kinds{});
}

TEST_P(Referring, RetransmissionStartsNoSecondCall) {
  const auto refer = alice.write_refer(list);
  EXPECT_EQ(alice.sip.ask(refer).code(), "200");
  EXPECT_EQ(alice.sip.ask(refer).code(), "200");
  EXPECT_EQ(bob.sip.take_all(), Kinds{"INVITE"});
}

TEST_P(Referring, CommencementIsReadInEachSpelling) {
  server.provision(permitted("alice", "allow-force-auto-answer"));
  EXPECT_EQ(invite_for(entry_for("bob", "Answer-Mode=Manual&")).header("Answer-Mode"), "Manual");
  EXPECT_EQ(invite_for(entry_for("bob") + "&answer-mode=manual%3Brequire").header("Answer-Mode"), "Manual");
  EXPECT_EQ(invite_for(entry_for("bob", "Priv-Answer-Mode=Auto&")).header("Priv-Answer-Mode"), "Auto");
  ProfileDocument manual_only{"alice"};
  manual_only.permissions.erase("allow-automatic-commencement");
  server.provision(manual_only);
  EXPECT_EQ(alice.call("bob", "Answer-Mode=Automatic&").code(), "403/125");
  EXPECT_EQ(alice.call("bob", "Answer-Mode=Auto&").code(), "403/125");
}

TEST_P(Referring, BodyIsReadWithOrWithoutItsType) {
  const auto info = info_part(private_call);
  const Part declared{info.type, "<?xml version=\"1.0\"?>\r\n" + info.content};
  const Part older_type{"application/vnd.3gpp.mcptt-info", info.content};
  for (const auto& body : {info, declared, older_type}) {
    invite_for(entry_for("bob", {}, body));
    invite_for(entry_for("bob", {}, {"", body.content}));
  }
  const auto both = multipart({sdp_part(alice.media.sdp("mc_no_floor_ctrl")), info});
  EXPECT_EQ(line_after(invite_for(entry_for("bob", {}, both)), "m=application"), "");
  EXPECT_EQ(line_after(invite_for(entry_for("bob", {}, {"", both.content})), "m=application"), "");
  EXPECT_NE(line_after(invite_for(entry_for("bob")), "m=application"), "");
}

TEST_P(Referring, ListIsFoundByEachKindOfReference) {
  for (const auto* reference : {"Refer-To: <cid:list@ue>\r\nContent-ID: cid:list@ue\r\n",
                                "Refer-To: <cid:list@ue>\r\nContent-ID: <cid:list@ue>\r\n",
                                "Refer-To: cid:list@ue\r\nContent-ID: list@ue\r\n",
                                "r: \"Bob\" <CID:a%25b%40ue>\r\ncontent-id: <a%b@ue>\r\n",
                                "Refer-To: <cid:list@ue?Answer-Mode=Auto>\r\nContent-ID: <list@ue>\r\n",
                                "Refer-To: <cid:list@ue>;session=1-1\r\nContent-ID: <list@ue>\r\n",
                                "Refer-To: cid:list@ue;session=1-1\r\nContent-ID: <list@ue>\r\n",
                                "Refer-To: <cid:list@ue;session=1-1>\r\nContent-ID: <list@ue>\r\n",
                                "Refer-To: <cid:a;b@ue>\r\nContent-ID: <a;b@ue>\r\n"}) {
    SCOPED_TRACE(reference);
    EXPECT_NO_THROW(invite_after(alice.write_refer(list, reference)));
  }
}

TEST_P(Referring, ListMayBeOnePartBesideALocation) {
  server.provision(permitted("alice", "allow-location-info-when-talking"));
  const auto body = multipart({{"application/vnd.3gpp.mcptt-location-info+xml", location},
                               {list.type + "\r\nContent-ID: <list@ue>", list.content}});
  EXPECT_THAT(invite_after(alice.write_refer(body, "Refer-To: <cid:list@ue>\r\n")).text, HasSubstr(location));
  server.provision({"alice"});
  EXPECT_THAT(invite_after(alice.write_refer(body, "Refer-To: <cid:list@ue>\r\n")).text,
              Not(HasSubstr("<Report")));
}

TEST_P(Referring, TargetDialogMayNameTheTagsFromEitherEnd) {
  const auto& dialog = alice.session().message;
  const auto turned =
      fmt::format("{} ; remote-tag={} ; local-tag={}", dialog.call_id, dialog.to.tag(), dialog.from.tag());
  invite_after(replaced(alice.write_refer(list), alice.target_dialog(), turned));
  invite_after(replaced(alice.write_refer(list), "Require: multiple-refer",
                        "Require: multiple-refer, norefersub, tdialog"));
}

TEST_P(Referring, TargetMayBeATelephoneNumber) {
  auto& phone = add_peer();
  if (server.settings.ims) phone.usual_headers = "P-Asserted-Identity: <tel:+15550100>\r\n";
  server.provision({"tel:+15550100"});
  ASSERT_EQ(phone.ask(publish(phone, "tel:+15550100")).code(), "200");
  Handset callee(network, phone);
  callee.open();
  EXPECT_EQ(alice.call("tel:+1-555-0100", "Answer-Mode=Automatic&").code(), "200");
  callee.accept_connect();
  EXPECT_EQ(alice.accept_connect().fields.at(8), "tel:+15550100");
}

TEST_P(Referring, PolicyRefusesItAsItDoesAnInvite) {
  const auto without = [](const char* name, const char* permission) {
    ProfileDocument profile{name};
    profile.permissions.erase(permission);
    return profile;
  };
  const auto claiming = [](const char* element) {
    return fmt::format("{0}<anyExt><{1}>true</{1}></anyExt>", private_call, element);
  };
  struct Case {
    std::string code;
    ProfileDocument profile;
    std::string header;
    std::string info = private_call;
  };
  for (const auto& [code, profile, header, info] :
       std::vector<Case>{{"403/107", without("alice", "allow-private-call")},
                         {"403/125", without("alice", "allow-automatic-commencement"), "Answer-Mode=Auto"},
                         {"403/126", without("alice", "allow-manual-commencement"), "Answer-Mode=Manual"},
                         {"403/143", {"alice"}, "Priv-Answer-Mode=Auto"},
                         {"403/144", {.name = "alice", .call_list = {"carol"}}},
                         {"403/170", {"alice"}, "", claiming("call-transfer-ind")},
                         {"403/173", {"alice"}, "", claiming("call-forwarding-ind")},
                         {"403/127", without("bob", "allow-private-call-participation")}}) {
    server.provision(profile);
    const auto line = header.empty() ? "" : fmt::format("{}\r\n", replaced(header, "=", ": "));
    const auto& refusal = alice.sip.ask(invite(alice.sip, "bob", line, info));
    EXPECT_EQ(refusal.code(), code);
    const auto entry = entry_for("bob", header.empty() ? "" : fmt::format("{}&", header), info_part(info));
    const auto& response = alice.refer(entry);
    EXPECT_EQ(response.code(), code);
    EXPECT_EQ(response.header("Warning"), refusal.header("Warning"));
    server.provision({profile.name});
  }
  EXPECT_EQ(alice.call("nobody").code(), "404");
  EXPECT_EQ(alice.media.take_all(), Kinds{});
  expect_alice_can_call();
}

TEST_P(Referring, FirstToAnswerRingsEveryEntry) {
  auto& carol = add_handset("carol");
  const auto info = info_part("<session-type>first-to-answer</session-type>");
  const auto both = list_of_entries({entry_for("bob", {}, info), entry_for("carol", {}, info)});
  EXPECT_EQ(alice.sip.ask(alice.write_refer(both)).code(), "403/156");
  server.provision(permitted("alice", "allow-request-first-to-answer-call"));
  EXPECT_EQ(alice.sip.ask(alice.write_refer(both)).code(), "200");
  bob.sip.reply(bob.sip.take("INVITE"), 180);
  carol.answer(carol.sip.take("INVITE"));
  bob.sip.take("CANCEL");
  EXPECT_EQ(alice.accept_connect().fields.at(8), uri_of("carol"));
}

TEST_P(Referring, EmergencyIsGrantedByAReInviteBeforeTheConnect) {
  server.configure_service(emergency_service());
  const auto info = info_part(private_call + "<emergency-ind>true</emergency-ind>");
  const auto refer = [&] {
    return replaced(alice.write_refer(list_of_entries({entry_for("bob", {}, info)})),
                    "Refer-Sub:", "Resource-Priority: mcpttp.15\r\nRefer-Sub:");
  };
  EXPECT_EQ(alice.sip.ask(refer()).message.status, 403);
  server.provision(responder("alice"));
  EXPECT_EQ(alice.sip.ask(refer()).code(), "200");
  bob.answer(bob.sip.take("INVITE"));
  const auto& offer = alice.sip.take("INVITE");
  EXPECT_EQ(offer.header("Resource-Priority"), "mcpttp.15");
  EXPECT_EQ(offer.body().info.value().emergency, true);
  EXPECT_EQ(alice.media.take_all(), Kinds{});
  alice.answer(offer);
  alice.accept_connect();
  expect_heard(alice.media, bob.media);
}

TEST_P(Referring, ImplicitRequestInItsOfferIsForThatCallAlone) {
  const auto body =
      multipart({sdp_part(alice.media.sdp("mc_granted;mc_implicit_request")), info_part(private_call)});
  bob.open();
  alice.refer(entry_for("bob", {}, body));
  bob.accept_connect();
  const auto call = alice.accept_connect().call();
  EXPECT_GE(alice.media.count("Granted"), 1U);
  alice.leave(call);
  bob.accept_disconnect();
  connect_sessions();
  EXPECT_EQ(alice.media.count("Granted"), 0U);
}

TEST_P(Referring, AliasIsAnsweredWithItsHolder) {
  server.configure_service(alias_list(definition("desk", 1)));
  const auto to_desk = entry_for(
      "desk", {},
      info_part(private_call +
                "<anyExt><call-to-functional-alias-ind>true</call-to-functional-alias-ind></anyExt>"));
  EXPECT_EQ(alice.refer(to_desk).code(), "403/145");

  server.provision(holder("bob"));
  const Part presence{"application/pidf+xml", fmt::format(R"(<presence xmlns="urn:ietf:params:xml:ns:pidf"
xmlns:fa="urn:3gpp:ns:mcpttPresInfoFA:1.0" entity="{}"><tuple id="urn:uuid:1"><status>
<fa:functionalAlias functionalAliasID="{}"/></status></tuple></presence>)",
                                                          uri_of("bob"), uri_of("desk"))};
  const auto info = info_part("<mcptt-request-uri>" + uri_of("bob") + "</mcptt-request-uri>");
  bob.sip.ask(bob.sip.write("PUBLISH", psi, "Event: presence\r\nExpires: 4294967295\r\n",
                            multipart({info, presence})));
  const auto& redirection = alice.refer(to_desk);
  ASSERT_EQ(redirection.code(), "300");
  EXPECT_EQ(redirection.body().info->request_uri, id_of("bob"));
  EXPECT_EQ(alice.media.take_all(), Kinds{});
  expect_alice_can_call();
}

ProfileDocument bob_forwarded(std::string_view condition) {
  auto profile = permitted("bob", "allow-call-forwarding");
  profile.permissions.insert("call-forwarding-on");
  profile.extensions = fmt::format(
      "<call-forwarding-condition>{}</call-forwarding-condition><call-forwarding-target>{}"
      "</call-forwarding-target><call-forwarding-no-answer-timeout>PT10S</call-forwarding-no-answer-timeout>",
      condition, uri_of("carol"));
  return profile;
}

TEST_P(Referring, ForwardingThatIsKnownAtOnceAnswersTheRefer) {
  add_handset("carol");
  server.provision(bob_forwarded("immediate"));
  EXPECT_EQ(alice.call("bob").code(), "480/175");
  EXPECT_THAT(alice.sip.take("MESSAGE").text, HasSubstr(uri_of("carol")));
  EXPECT_EQ(alice.media.take_all(), Kinds{});
}

TEST_P(Referring, ForwardingThatComesLaterIsADisconnectAndTheSessionIsFreeAtOnce) {
  auto& carol = add_handset("carol");
  server.provision(bob_forwarded("no-answer"));
  EXPECT_EQ(alice.call("bob").code(), "200");
  bob.sip.reply(bob.sip.take("INVITE"), 180);
  network.advance(10s);
  EXPECT_TRUE(alice.media.take("Disconnect").fields.at(2).starts_with("175 "));
  alice.sip.reply(alice.sip.take("MESSAGE"), 200);
  const auto forwarded =
      info_part(private_call + "<anyExt><call-forwarding-ind>true</call-forwarding-ind></anyExt>");
  EXPECT_EQ(alice.refer(entry_for("carol", {}, forwarded)).code(), "200");
  carol.answer(carol.sip.take("INVITE"));
  alice.accept_connect();
  network.advance(6s);
  EXPECT_EQ(alice.media.count("Disconnect"), 0U);
}

TEST_P(Referring, BusyCalleeIsADisconnectSinceA486WouldSpeakOfTheSession) {
  server.settings.limits.calls_per_user = 1;
  server.start();
  alice.open();
  connect(add_handset("carol").sip, bob.sip, "bob");
  EXPECT_EQ(alice.call("bob").code(), "200");
  EXPECT_EQ(alice.accept_disconnect().fields.at(7), two_octets(0));
}

}  // namespace
}  // namespace mcptt::test
