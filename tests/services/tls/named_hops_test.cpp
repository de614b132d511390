// RFC 3263 4.1 and RFC 5922 4: which certificate a next hop must have.
#include "tests/files/certificates.hpp"
#include "tests/system/system.hpp"

namespace mcptt::test {
namespace {

class HopByTls : public System {
 protected:
  HopByTls() {
    server.settings.sip.listen.push_back({Protocol::tls, address("192.0.2.1:5061")});
    server.settings.sip.credentials = issued(authority, "DNS:ptt.example.org");
    network.dns().set_services("_sips._tcp.partner.example",
                               {{1, 1, 5071, "a.hosting.example"}, {2, 1, 5071, "b.hosting.example"}});
    network.dns().set_hosts("a.hosting.example", {"198.51.100.1"});
    network.dns().set_hosts("b.hosting.example", {"198.51.100.2"});
  }

  static std::shared_ptr<tls::Credentials> issued(const Authority& issuer, const std::string& names) {
    const auto files = issuer.issue("holder", names);
    return must(tls::Credentials::load(files.certificate, files.key));
  }

  // It sends from other addresses than those at which it is reached.
  config::Settings::Peer peer_at(const char* uri, const std::string& certificate_name = {}) const {
    return {.next_hop = NextHops({HopTarget::parse(uri).value()}),
            .trusted = {Subnet::parse("203.0.113.0/24").value()},
            .certificate = must(tls::Trust::load(authority.ca_file(), certificate_name))};
  }

  Peer& add_hop(const char* local, std::shared_ptr<tls::Credentials> own) {
    Peer& hop = add_peer(address(local), Protocol::tls);
    hop.tls = {.credentials = std::move(own)};
    return hop;
  }

  void send_to(const config::Settings::Peer& peer) {
    // NOLINTNEXTLINE(*-const-cast): the node lends its endpoint only for reading
    auto& endpoint = const_cast<sip::Endpoint&>(server.node().endpoint());
    endpoint.client_transactions().send(endpoint.new_request(sip::Method::message, psi, psi, psi),
                                        peer.next_hop);
    network.settle();
  }

  Authority authority;
  std::vector<config::Settings::Peer>& partners = server.settings.partners;
};

TEST_F(HopByTls, NeedsTheConfiguredNameAndNotTheSrvTargetsOrItsAddress) {
  partners = {peer_at("sips:partner.example")};
  auto& wrong = add_hop("198.51.100.1:5071", issued(authority, "DNS:a.hosting.example,IP:198.51.100.1"));
  auto& right = add_hop("198.51.100.2:5071", issued(authority, "DNS:partner.example"));
  send_to(partners[0]);
  EXPECT_EQ(right.take("MESSAGE").protocol, Protocol::tls);
  EXPECT_EQ(wrong.take_all(), Kinds{});
  EXPECT_THAT(server.log().with("event=tls_failed").at(0), HasSubstr("hostname mismatch"));
}

TEST_F(HopByTls, NeedsTheCertificateNameInsteadWhereOneIsSet) {
  partners = {peer_at("sips:a.hosting.example:5071", "sbc.partner.example")};
  auto& hop = add_hop("198.51.100.1:5071", issued(authority, "DNS:sbc.partner.example"));
  send_to(partners[0]);
  EXPECT_EQ(hop.take_all(), Kinds{"MESSAGE"});
}

TEST_F(HopByTls, AConnectionForOneNameDoesNotServeAnother) {
  network.dns().set_hosts("other.example", {"198.51.100.1"});
  partners = {peer_at("sips:a.hosting.example:5071"), peer_at("sips:other.example:5071")};
  auto& hop = add_hop("198.51.100.1:5071", issued(authority, "DNS:a.hosting.example"));
  send_to(partners[0]);
  send_to(partners[1]);
  EXPECT_EQ(hop.take_all(), Kinds{"MESSAGE"});
}

TEST_F(HopByTls, AnotherNodeIsCheckedAgainstItsOwnAuthorityAndNotTheCores) {
  const Authority cores;
  server.put_behind_core();
  server.settings.ims->certificate = must(tls::Trust::load(cores.ca_file()));
  server.settings.controlling = peer_at("sips:198.51.100.1");
  partners = {peer_at("sips:198.51.100.2")};
  partners[0].certificate.reset();
  auto& node = add_hop("198.51.100.1:5061", issued(authority, "IP:198.51.100.1"));
  auto& partner = add_hop("198.51.100.2:5061", issued(cores, "IP:198.51.100.2"));
  send_to(*server.settings.controlling);
  send_to(partners[0]);
  EXPECT_EQ(node.take_all(), Kinds{"MESSAGE"});
  EXPECT_EQ(partner.take_all(), Kinds{});
  EXPECT_EQ(server.log().with("event=tls_failed").size(), 1U);
}

}  // namespace
}  // namespace mcptt::test
