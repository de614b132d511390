#include "tests/server/protection/keyed_peers.hpp"

namespace mcptt::test {
namespace {

class ProtectedHops : public KeyedPeers {
 protected:
  void demand(const std::string& what) {
    server.configure_service(element("signalling-protection", element(what + "-protection", "true")));
  }
  std::string call_bob(const Part& body) { return alice.ask(alice.write("INVITE", psi, {}, body)).code(); }
  const protection::HopTerms& refusals() { return server.node().client_keys().terms(); }

  Peer& alice = add_client({"alice"});
  Peer& bob = add_client({"bob"});
};

TEST_F(ProtectedHops, EachHasItsOwnKey) {
  const auto alices = log_on(alice, "alice");
  const auto bobs = log_on(bob, "bob");
  call_bob(alices.protect(call_to("bob", alice)));
  const auto& request = bob.take("INVITE");
  EXPECT_THAT(bobs.open(request), HasSubstr(calling_user("alice")));
  EXPECT_THROW(alices.open(request), std::runtime_error);
  EXPECT_THAT(std::string(request.message.body), Not(HasSubstr("alice")));
}

TEST_F(ProtectedHops, TheServerMirrorsWhatTheUploadDid) {
  alice.ask(publish(alice, "alice"));
  for (const auto how : {unprotected, only_encrypted, only_signed, encrypted_and_signed}) {
    log_on(bob, "bob", how);
    call_bob(multipart(call_to("bob", alice)));
    const auto& request = bob.take("INVITE");
    EXPECT_EQ(static_cast<bool>(carries(request, {"EncryptedData"})), how.encrypted);
    EXPECT_EQ(static_cast<bool>(carries(request, {"SignatureValue"})), how.is_signed);
    bob.reply(request, 486);
    alice.acknowledge(alice.take("486 INVITE"));
  }
}

TEST_F(ProtectedHops, AlteredOrUnsignedXmlGets139) {
  const auto csk = log_on(alice, "alice");
  bob.ask(publish(bob, "bob"));
  auto altered = csk.protect(call_to("bob", alice));
  altered.content = replaced(altered.content, ">private<", ">Private<");
  EXPECT_EQ(call_bob(altered), "403/139");
  EXPECT_EQ(call_bob(csk.protect(call_to("bob", alice), only_encrypted)), "403/139");
  EXPECT_EQ(refusals().bad_signatures, 2U);
  EXPECT_EQ(bob.take_all(), Kinds{});
}

TEST_F(ProtectedHops, XmlUnderAnotherKeyGets140) {
  log_on(alice, "alice", only_encrypted);
  bob.ask(publish(bob, "bob"));
  EXPECT_EQ(call_bob(new_csk("alice").protect(call_to("bob", alice), only_encrypted)), "403/140");
  EXPECT_EQ(refusals().undecryptable, 1U);
  EXPECT_EQ(bob.take_all(), Kinds{});
}

TEST_F(ProtectedHops, EncryptedXmlFromAClientWithoutAKeyGets140) {
  alice.ask(publish(alice, "alice"));
  bob.ask(publish(bob, "bob"));
  const auto csk = new_csk("alice");
  EXPECT_EQ(call_bob(csk.protect(call_to("bob", alice), only_encrypted)), "403/140");
  EXPECT_EQ(set_manual(alice, csk, only_encrypted), "403/140");
}

TEST_F(ProtectedHops, WithoutSecurityAKeyIsRefused) {
  server.settings.security.reset();
  server.start();
  const auto csk = new_csk("alice");
  EXPECT_EQ(alice.ask(upload(alice, "alice", csk)).code(), "403/101");
  EXPECT_EQ(alice.ask(upload(alice, "alice", csk, unprotected)).code(), "403/101");
  EXPECT_EQ(held_keys(), 0U);
}

TEST_F(ProtectedHops, AClientWithoutAKeyIsServedInClearUntilProtectionIsDemanded) {
  const auto csk = log_on(alice, "alice");
  EXPECT_EQ(bob.ask(publish(bob, "bob")).code(), "200");
  call_bob(csk.protect(call_to("bob", alice)));
  const auto& request = bob.take("INVITE");
  EXPECT_TRUE(carries(request, {calling_user("alice")}));
  bob.reply(request, 486);
  bob.take("ACK");

  for (const auto& [what, code] : {std::pair("confidentiality", "403/140"), {"integrity", "403/139"}}) {
    demand(what);
    EXPECT_EQ(bob.ask(publish(bob, "bob")).code(), code);
    EXPECT_EQ(bob.ask(invite(bob, "alice")).code(), code);
    EXPECT_EQ(call_bob(csk.protect(call_to("bob", alice))).front(), '4');
    EXPECT_EQ(bob.take_all(), Kinds{});
  }
}

TEST_F(ProtectedHops, AnUploadMustItselfDoWhatIsDemanded) {
  const auto csk = new_csk("alice");
  demand("confidentiality");
  EXPECT_EQ(alice.ask(upload(alice, "alice", csk, only_signed)).code(), "403/140");
  demand("integrity");
  EXPECT_EQ(alice.ask(upload(alice, "alice", csk, only_encrypted)).code(), "403/139");
  EXPECT_EQ(held_keys(), 0U);
  EXPECT_EQ(alice.ask(upload(alice, "alice", csk, only_signed)).code(), "200");
}

// Alice has a pre-established session.
class ProtectedRefer : public ProtectedHops {
 protected:
  ProtectedRefer() {
    bob.ask(publish(bob, "bob"));
    alice.acknowledge(session);
  }

  static std::string entry_list(const std::string& target, const std::string& info) {
    std::string body;
    for (const char c : info) body += fmt::format("%{:02x}", static_cast<unsigned char>(c));
    return resource_list_xml({target + "?Answer-Mode=Auto&amp;body=" + body});
  }
  std::string hidden_bob() const {
    const auto list = csk.encrypt(resource_list_xml({"bob"}));
    return std::string(cut(std::string_view(list).substr(list.find("sip:")), '"').first);
  }
  std::string refer(const std::string& list) {
    const auto& dialog = session.message;
    const auto headers = fmt::format(
        "Refer-Sub: false\r\nTarget-Dialog: {};local-tag={};remote-tag={}\r\nRefer-To: <cid:0@ue>\r\n",
        dialog.call_id, dialog.to.tag(), dialog.from.tag());
    const auto body = csk.protect({{"application/resource-lists+xml", list}}, only_signed);
    return alice.ask(alice.write("REFER", dialog.contact.value().uri, headers, body)).code();
  }

  Csk csk = log_on(alice, "alice");
  const Sip& session = alice.ask(alice.write("INVITE", psi, accept_contact, sdp_of(alice)));
  std::string info = mcptt_info_xml("<session-type>private</session-type>" +
                                    element("emergency-ind", element("mcpttBoolean", "false")));
};

TEST_F(ProtectedRefer, TheEntryMayBeEncryptedWhole) {
  EXPECT_EQ(refer(csk.encrypt(entry_list(uri_of("bob"), info))), "200");
  EXPECT_TRUE(carries(bob.take("INVITE"), {calling_user("alice")}));
}

TEST_F(ProtectedRefer, TheEntryMayHaveClearHeadersThatHoldEncryptedElements) {
  EXPECT_EQ(refer(entry_list(hidden_bob(), csk.encrypt(info))), "200");
  EXPECT_TRUE(carries(bob.take("INVITE"), {calling_user("alice")}));
}

TEST_F(ProtectedRefer, AnInnerElementUnderAnotherKeyGets140) {
  EXPECT_EQ(refer(entry_list(hidden_bob(), new_csk("alice").encrypt(info))), "403/140");
  EXPECT_EQ(bob.take_all(), Kinds{});
}

}  // namespace
}  // namespace mcptt::test
