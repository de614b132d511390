// RFC 3263 4.1 and 4.2, and RFC 2782.
#include "tests/stack/sip/hops_fixture.hpp"

namespace mcptt::test {
namespace {

struct NamedHop : ChoiceOfHops {
  NamedHop() {
    dns.set_hosts("one.example.org", {"192.0.2.200"});
    dns.set_hosts("two.example.org", {"192.0.2.201"});
  }

  // Where a request goes now, which is then answered.
  std::string taker() {
    network.forget_packets();
    send(sip::Method::message);
    for (const auto& packet : network.packets()) {
      if (!packet.bytes.starts_with("MESSAGE ")) continue;
      const Address to = packet.to;
      Peer& peer = to.host == first.local().host ? first : second;
      if (to == peer.local()) peer.reply(peer.take("MESSAGE"), 200);
      return to.to_string();
    }
    return "nobody";
  }

  NameServer& dns = network.dns();
};

TEST_F(NamedHop, SrvRecordsAreTriedByPriority) {
  dns.set_services("_sip._udp.ims.example.org",
                   {{20, 9, 5060, "one.example.org"}, {10, 0, 5060, "two.example.org"}});
  use({"sip:IMS.example.org"});
  call();
  second.reply(second.take("INVITE"), 503);
  EXPECT_EQ(news_of(first), Kinds{"INVITE"});
}

TEST_F(NamedHop, WeightsShareTheLoad) {
  dns.set_services("_sip._udp.ims.example.org",
                   {{1, 25, 5060, "one.example.org"}, {1, 75, 5060, "two.example.org"}});
  use({"sip:ims.example.org"});
  int to_first = 0;
  for (int i = 0; i < 400; ++i) to_first += taker() == "192.0.2.200:5060" ? 1 : 0;
  EXPECT_NEAR(to_first, 100, 30);
}

TEST_F(NamedHop, APortSkipsSrv) {
  dns.set_services("_sip._udp.one.example.org", {{1, 1, 5060, "two.example.org"}});
  use({"sip:one.example.org:5080"});
  EXPECT_EQ(taker(), "192.0.2.200:5080");
  EXPECT_EQ(dns.questions, (Lines{"A one.example.org", "AAAA one.example.org"}));
}

TEST_F(NamedHop, WithoutSrvRecordsItsAddressesAreUsedInBothFamilies) {
  auto& by_ipv6 = add_peer(address("[2001:db8::200]:5060"));
  dns.set_hosts("one.example.org", {"2001:db8::200", "192.0.2.200"});
  use({"sip:one.example.org"});
  EXPECT_EQ(dns.questions, (Lines{"SRV _sip._udp.one.example.org", "SRV _sip._tcp.one.example.org",
                                  "A one.example.org", "AAAA one.example.org"}));
  call();
  first.reply(first.take("INVITE"), 503);
  EXPECT_THAT(by_ipv6.take("INVITE").header("Via"), HasSubstr("[2001:db8::1]:5060"));
}

TEST_F(NamedHop, SrvGivesTheTransportAndPort) {
  auto& by_tcp = add_peer(address("192.0.2.200:5070"), Protocol::tcp);
  dns.set_services("_sip._tcp.ims.example.org", {{1, 1, 5070, "one.example.org"}});
  use({"sip:ims.example.org"});
  send(sip::Method::message);
  EXPECT_EQ(by_tcp.take("MESSAGE").protocol, Protocol::tcp);
}

TEST_F(NamedHop, AnAnswerLastsForItsTtl) {
  use({"sip:one.example.org:5060"});  // 40 of the 60 s pass
  dns.set_hosts("one.example.org", {"192.0.2.201"});
  network.advance(19s);
  EXPECT_EQ(taker(), "192.0.2.200:5060");
  EXPECT_EQ(dns.questions.size(), 2U);
  network.advance(1s);
  EXPECT_EQ(taker(), "192.0.2.201:5060");
}

TEST_F(NamedHop, TheLastGoodAnswerServesWhileDnsIsDown) {
  use({"sip:one.example.org"});
  dns.down = true;
  dns.set_hosts("one.example.org", {"192.0.2.201"});
  network.advance(48h);
  EXPECT_EQ(taker(), "192.0.2.200:5060");
  EXPECT_EQ(logged("event=dns_failed").size(), 4U);  // once for each question
  dns.down = false;
  network.advance(20s);
  EXPECT_EQ(taker(), "192.0.2.201:5060");
}

TEST_F(NamedHop, ASlowRefreshHoldsARequestForASecondAtMost) {
  use({"sip:one.example.org:5060"});
  dns.delay = 3s;
  network.advance(20s);
  call();
  network.advance(1s);
  EXPECT_EQ(times(first, "INVITE"), Milliseconds{21000});
}

TEST_F(NamedHop, ThatDoesNotExistOrOffersNoServiceFailsAtOnce) {
  dns.set_services("_sip._udp.one.example.org", {{0, 0, 0, ""}});
  for (const auto* uri : {"sip:nowhere.example.org", "sip:one.example.org"}) {
    use({uri});
    EXPECT_EQ(alice.ask(invite(alice, "bob")).code(), "480");
    expect_nothing_left();
  }
}

TEST_F(NamedHop, WithoutAnAddressIsLoggedOnceUntilItHasHadOne) {
  dns.set_services("_sip._udp.ims.example.org", {{1, 1, 5060, "gone.example.org"}});
  use({"sip:nowhere.example.org", "sip:ims.example.org", "sip:one.example.org"});
  network.advance(10min);
  EXPECT_THAT(logged("event=next_hop_unresolved"),
              testing::UnorderedElementsAre(HasSubstr("name=nowhere.example.org"),
                                            HasSubstr("name=ims.example.org")));
  dns.set_hosts("nowhere.example.org", {"192.0.2.201"});
  network.advance(2min);
  dns.set_hosts("nowhere.example.org", {});
  network.advance(2min);
  EXPECT_EQ(logged("event=next_hop_unresolved").size(), 3U);
}

TEST_F(NamedHop, AFailedSrvQuestionDoesNotLeadToItsAddresses) {
  dns.set_services("_sip._udp.one.example.org", {{1, 1, 5060, "two.example.org"}});
  server.settings.ims->next_hop = hops({"sip:one.example.org"});
  dns.down = true;
  server.start();
  network.advance(1s);
  dns.down = false;
  network.advance(4s);
  EXPECT_EQ(taker(), "nobody");
  EXPECT_EQ(logged("event=dns_failed").size(), 1U);
  EXPECT_EQ(logged("event=next_hop_unresolved"), Lines{});
  network.advance(5s);
  EXPECT_EQ(taker(), "192.0.2.201:5060");
}

TEST_F(NamedHop, ThatDnsIsSilentAboutGivesWayToTheNextInTheList) {
  dns.delay = 10min;
  use({"sip:one.example.org", "sip:192.0.2.201"});
  EXPECT_EQ(taker(), "192.0.2.201:5060");
}

TEST_F(NamedHop, AWaitForDnsEndsWithin32SecondsOrAtACancel) {
  dns.delay = 2min;
  use({"sip:one.example.org:5060"});
  alice.send(Peer::write_cancel(call()));
  EXPECT_EQ(server.node().table_sizes().dialogs, 0U);
  call();
  network.advance(32s);
  EXPECT_EQ(times(alice, "408 INVITE"), Milliseconds{32000});
  expect_nothing_left();
  EXPECT_EQ(news_of(first), Kinds{});
}

TEST_F(NamedHop, ADialogWhoseRouteIsANameStaysWithTheHopThatTookIt) {
  dns.set_hosts("ims.example.org", {"192.0.2.200", "192.0.2.201"});
  use({"sip:ims.example.org"});
  call();
  first.reply(first.take("INVITE"), 503);
  second.reply(second.take("INVITE"), 200, "Record-Route: <sip:ims.example.org;lr>\r\n", sdp_of(second));
  const Sip& ok = alice.take("200 INVITE");
  alice.acknowledge(ok);
  network.advance(1min);
  alice.ask(alice.write_in_dialog(ok, "BYE"));
  EXPECT_EQ(news_of(second), (Kinds{"ACK", "BYE"}));
}

}  // namespace
}  // namespace mcptt::test
