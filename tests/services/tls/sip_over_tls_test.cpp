// RFC 3261 26.3
#include "tests/files/certificates.hpp"
#include "tests/system/system.hpp"

namespace mcptt::test {
namespace {

class SipOverTls : public System {
 protected:
  SipOverTls() {
    server.settings.sip.listen.push_back({Protocol::tls, secure_address});
    server.settings.sip.credentials = credentials_for(authority, "DNS:ptt.example.org,IP:192.0.2.1");
  }

  static std::shared_ptr<tls::Credentials> credentials_for(const Authority& issuer,
                                                           const std::string& names) {
    const auto files = issuer.issue("holder", names);
    return must(tls::Credentials::load(files.certificate, files.key));
  }
  tls::Trust trust(const std::string& name = {}) const {
    return must(tls::Trust::load(authority.ca_file(), name));
  }

  Adjust by_tls(const std::string& name = {}) {
    return [this, name](client::Settings& settings) {
      settings.server = {secure_address, Protocol::tls};
      settings.server_trust = trust(name);
      settings.on_tls_failure = [this](const Address&, std::string_view cause) { failure = cause; };
    };
  }

  Peer& add_secure_peer(const char* local, std::shared_ptr<tls::Credentials> own = nullptr) {
    Peer& peer = add_peer(address(local), Protocol::tls);
    peer.tls = {.credentials = std::move(own), .other_servers = trust()};
    return peer;
  }

  void log_on(Peer& peer, const std::string& name) {
    server.provision({name});
    peer.identity = "sip:" + name + "@ims.example.org";
    peer.usual_headers = "P-Asserted-Identity: <" + peer.identity + ">\r\n";
    ASSERT_EQ(peer.ask(publish(peer, name)).code(), "200");
  }

  static Kinds answers_to(Peer& peer) {
    peer.send(peer.write("OPTIONS", psi));
    return peer.take_all();
  }

  bool sip_was_readable() const {
    const auto& packets = network.packets();
    return std::any_of(packets.begin(), packets.end(), [](const Packet& packet) {
      return packet.bytes.find("SIP/2.0") != std::string::npos;
    });
  }

  const Address secure_address = address("192.0.2.1:5061");
  Authority authority;
  std::string failure;
};

TEST_F(SipOverTls, ClientsCallAfterAnIdleHourAndNoSipIsReadable) {
  auto& alice = add_user("alice", by_tls());
  auto& bob = add_user("bob", by_tls("ptt.example.org"));
  const auto before = network.packets().size();
  network.advance(1h);
  EXPECT_GE(network.packets().size() - before, 2U * 2 * 3600 / 25);  // each ping, and its pong
  EXPECT_EQ(bob.count<client::ConnectionLost>(), 0U);
  alice.call(bob);
  alice.talk(100ms);
  EXPECT_EQ(bob.heard().size(), 5U);
  bob.hang_up();
  EXPECT_EQ(alice.calls(), 0U);
  EXPECT_FALSE(sip_was_readable());
  EXPECT_EQ(server.node().bindings().of(alice.id()).at(0)->flow.value().protocol, Protocol::tls);
  expect_nothing_left();
}

TEST_F(SipOverTls, AClientKeepsItsTokenFromAServerWithAnotherName) {
  server.provision({"alice"});
  auto& alice = add_device("alice", by_tls("other.example.org"));
  alice.log_on();
  network.advance(1min);
  EXPECT_EQ(alice.count<client::Authorised>(), 0U);
  EXPECT_THAT(failure, HasSubstr("hostname mismatch"));
  EXPECT_FALSE(server.log().with("event=tls_failed").empty());
  EXPECT_FALSE(sip_was_readable());
}

TEST_F(SipOverTls, AClientComesBackByTlsAfterARestart) {
  auto& alice = add_user("alice", by_tls());
  server.start();
  network.advance(1min);
  EXPECT_EQ(alice.count<client::Authorised>(), 2U);
  EXPECT_FALSE(sip_was_readable());
}

TEST_F(SipOverTls, ViaAndContactSaySoAndADialogTakesNoClearText) {
  auto& alice = add_scripted_user("alice");
  auto& bob = add_secure_peer("192.0.2.50:5061");
  log_on(bob, "bob");
  const auto call = connect(alice, bob, "bob");
  EXPECT_THAT(call.invite.header("Via"), HasSubstr("SIP/2.0/TLS 192.0.2.1:5061;"));
  EXPECT_THAT(call.invite.header("Contact"), HasSubstr("@192.0.2.1:5061;transport=tls>"));
  const auto bye = bob.write_in_dialog(call.callee_ok, "BYE");
  EXPECT_EQ(add_peer(address("192.0.2.50:5060")).ask(bye).code(), "403");
  EXPECT_EQ(bob.ask(bob.write_in_dialog(call.callee_ok, "BYE")).code(), "200");
}

TEST_F(SipOverTls, APartnersAddressesNeedTlsAndItsCertificate) {
  server.settings.partners.push_back(
      {.trusted = {Subnet::parse("192.0.2.160/28").value()}, .certificate = trust("partner.example")});
  const auto partners = credentials_for(authority, "DNS:partner.example");
  EXPECT_EQ(answers_to(add_secure_peer("192.0.2.161:5061", partners)), Kinds{"200 OPTIONS"});
  EXPECT_EQ(answers_to(add_secure_peer("192.0.2.162:5061")), Kinds{});
  EXPECT_EQ(answers_to(add_secure_peer("192.0.2.163:5061", credentials_for(authority, "DNS:a.example"))),
            Kinds{});
  EXPECT_EQ(answers_to(add_peer(address("192.0.2.164:5060"), Protocol::udp)), Kinds{"403 OPTIONS"});
  EXPECT_EQ(answers_to(add_secure_peer("192.0.2.2:5061")), Kinds{"200 OPTIONS"});
}

class CoreOverTls : public SipOverTls {
 protected:
  CoreOverTls() {
    server.put_behind_core();
    server.settings.ims->next_hop = NextHop::parse("sips:192.0.2.200");
    server.settings.ims->certificate = trust("core.example.org");
  }

  // A host of the core that has logged both on, and asserts alice.
  Peer& add_sender() {
    Peer& sender = add_secure_peer("192.0.2.150:5061", core_credentials);
    log_on(sender, "bob");
    log_on(sender, "alice");
    return sender;
  }

  std::shared_ptr<tls::Credentials> core_credentials = credentials_for(authority, "DNS:core.example.org");
};

TEST_F(CoreOverTls, ItsRequestsNeedTlsItsCertificateAndItsAddress) {
  EXPECT_EQ(answers_to(add_secure_peer("192.0.2.140:5061", core_credentials)), Kinds{"200 OPTIONS"});
  EXPECT_EQ(answers_to(add_secure_peer("192.0.2.2:5061", core_credentials)), Kinds{"403 OPTIONS"});
  EXPECT_EQ(answers_to(add_peer(Protocol::udp)), Kinds{"403 OPTIONS"});
  EXPECT_EQ(answers_to(add_peer(Protocol::tcp)), Kinds{"403 OPTIONS"});
  EXPECT_EQ(answers_to(add_secure_peer("192.0.2.141:5061")), Kinds{});
  EXPECT_EQ(answers_to(add_secure_peer("192.0.2.142:5061", credentials_for(authority, "DNS:a.example.org"))),
            Kinds{});
  EXPECT_EQ(
      answers_to(add_secure_peer("192.0.2.143:5061", credentials_for(Authority(), "DNS:core.example.org"))),
      Kinds{});
  EXPECT_EQ(server.log().with("event=tls_failed").size(), 3U);
}

TEST_F(CoreOverTls, WePresentOurCertificateAndAContactCannotLeadOutOfTls) {
  auto& core = add_secure_peer("192.0.2.200:5061", core_credentials);
  core.tls.peers = {{{Subnet::parse("192.0.2.1").value()}, trust("ptt.example.org")}};
  auto& alice = add_sender();
  const auto call = connect(alice, core, "bob", {}, "Contact: <sip:bob@192.0.2.7:5060;transport=udp>\r\n");
  alice.ask(alice.write_in_dialog(call.caller_ok, "BYE"));
  EXPECT_EQ(core.take("BYE").protocol, Protocol::tls);
  EXPECT_FALSE(sip_was_readable());
}

TEST_F(CoreOverTls, ANextHopWithTheWrongCertificateGetsNothingByAnyTransport) {
  auto& impostor = add_secure_peer("192.0.2.200:5061", credentials_for(authority, "IP:192.0.2.200"));
  auto& alice = add_sender();
  alice.send(invite(alice, "bob"));
  network.advance(5s);
  EXPECT_EQ(impostor.take_all(), Kinds{});
  EXPECT_EQ(server.node().table_sizes().calls, 0U);
  EXPECT_FALSE(sip_was_readable());
}

TEST_F(CoreOverTls, AnScscfThatNamesUdpIsReachedThroughTheNextHop) {
  auto& core = add_secure_peer("192.0.2.200:5061", core_credentials);
  auto& alice = add_sender();
  const std::string own_identity = std::exchange(alice.identity, "sip:bob@ims.example.org");
  alice.ask(
      replaced(alice.write("REGISTER", psi, "Contact: <sip:192.0.2.150;transport=udp>\r\nExpires: 600\r\n"),
               "From: <sip:bob@", "From: <sip:scscf@"));
  alice.identity = own_identity;
  alice.send(invite(alice, "bob"));
  EXPECT_EQ(core.take("INVITE").header("Route"), "<sip:192.0.2.150;transport=udp;lr>");
  EXPECT_FALSE(sip_was_readable());
}

}  // namespace
}  // namespace mcptt::test
