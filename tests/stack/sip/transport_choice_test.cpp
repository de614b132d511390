// RFC 3261 18.1.1 and 18.2.2, and RFC 3581: which way a request or a response goes.
#include "tests/stack/sip/sip_fixture.hpp"

namespace mcptt::test {
namespace {

void expect_sent_by(Protocol protocol, const Sip& request) {
  const bool tcp = protocol == Protocol::tcp;
  EXPECT_GT(request.text.size(), 1300U);
  EXPECT_EQ(request.protocol, protocol);
  EXPECT_THAT(request.header("Via"), HasSubstr(tcp ? "/TCP 192.0.2.1:5060;" : "/UDP 192.0.2.1:5060;"));
  EXPECT_THAT(request.header("Contact"),
              HasSubstr(tcp ? "@192.0.2.1:5060;transport=tcp>" : "@192.0.2.1:5060>"));
}

struct HopThatTakesTcp : BehindCore {
  HopThatTakesTcp() : BehindCore("sip:192.0.2.200", Protocol::tcp) {}
};
struct HopThatRefusesTcp : BehindCore {
  HopThatRefusesTcp() : BehindCore("sip:192.0.2.200", Protocol::udp) {}
};
struct HopThatNamesUdp : BehindCore {
  HopThatNamesUdp() : BehindCore("sip:192.0.2.200;transport=udp", Protocol::tcp) {}
};
struct HopThatNamesTcp : BehindCore {
  HopThatNamesTcp() : BehindCore("sip:192.0.2.200;transport=tcp", Protocol::udp) {}
};

TEST_F(HopThatTakesTcp, GetsLargeRequestsOnOneConnection) {
  expect_sent_by(Protocol::tcp, connect(alice, core, "bob").invite);
  expect_sent_by(Protocol::tcp, connect(alice, core, "bob").invite);
  EXPECT_EQ(connections(), 1U);
}

TEST_F(HopThatTakesTcp, GetsSmallRequestsByUdp) {
  const auto call = connect(alice, core, "bob", "Record-Route: <sip:192.0.2.200;lr>\r\n");
  core.send(core.write_in_dialog(call.callee_ok, "BYE"));
  EXPECT_EQ(core.take("BYE").protocol, Protocol::udp);
}

TEST_F(HopThatTakesTcp, GetsUdpFromAServerThatDoesNotListenOnTcp) {
  server.settings.sip.listen = {{Protocol::udp, address("192.0.2.1:5060")}};
  server.start();
  alice.send(invite(alice, "bob"));
  expect_sent_by(Protocol::udp, core.take("INVITE"));
}

TEST_F(HopThatTakesTcp, GetsUdpAfterFourSecondsWhenTheConnectionIsSwallowed) {
  network.black_hole(core.local());
  alice.ask(invite(alice, "bob"));
  network.advance(4s);
  network.restore(core.local());
  network.advance(500ms);
  EXPECT_EQ(times(core, "INVITE"), (Milliseconds{4000, 4500}));
  const Sip& request = core.take("INVITE");
  expect_sent_by(Protocol::udp, request);
  core.reply(request, 200, "Contact: <sip:192.0.2.200>\r\n", sdp_of(core));
  EXPECT_EQ(alice.take_all(), Kinds{"200 INVITE"});
}

TEST_F(HopThatTakesTcp, MayCloseTheConnectionWhileItRingsAndAnswerOnAnother) {
  alice.ask(invite(alice, "bob"));
  const Sip& request = core.take("INVITE");
  core.reply(request, 180);
  core.disconnect();
  core.reply(Sip(request.text, Protocol::tcp, address("192.0.2.1:5060")), 486);
  EXPECT_EQ(core.take_all(), Kinds{"ACK"});
  EXPECT_EQ(alice.take_all(), (Kinds{"180 INVITE", "486 INVITE"}));
  expect_nothing_left();
}

TEST_F(HopThatTakesTcp, GetsTheCancelOnANewConnection) {
  const Sip& request = alice.send(invite(alice, "bob"));
  core.reply(core.take("INVITE"), 180);
  core.disconnect();
  alice.send(Peer::write_cancel(request));
  EXPECT_EQ(core.take("CANCEL").protocol, Protocol::tcp);
  expect_nothing_left();
}

TEST_F(HopThatRefusesTcp, GetsTheRequestAndItsCancelByUdpAtOnce) {
  const Sip& request = alice.send(invite(alice, "bob"));
  const Sip& onward = core.take("INVITE");
  expect_sent_by(Protocol::udp, onward);
  core.reply(onward, 180);
  alice.send(Peer::write_cancel(request));
  EXPECT_EQ(core.take("CANCEL").header("Via"), onward.header("Via"));
  expect_nothing_left();
}

TEST_F(HopThatNamesUdp, GetsUdpWhateverTheSize) {
  alice.send(invite(alice, "bob"));
  expect_sent_by(Protocol::udp, core.take("INVITE"));
}

TEST_F(HopThatNamesTcp, NeverGetsUdp) {
  EXPECT_EQ(alice.ask(invite(alice, "bob")).code(), "480");
  expect_nothing_left();
  EXPECT_EQ(core.take_all(), Kinds{});
}

using Response = Standalone;

TEST_F(Response, GoesToTheSourcePortWithRportAndElseToTheViaPort) {
  auto& other_port = add_peer({alice.local().host, 61000});
  const auto via = [&](const std::string& value) {
    return with_header(alice.write("OPTIONS", psi), "Via", value);
  };
  EXPECT_EQ(other_port.ask(via("SIP/2.0/UDP 10.0.0.9;rport;branch=z9hG4bK1")).header("Via"),
            "SIP/2.0/UDP 10.0.0.9;branch=z9hG4bK1;rport=61000;received=192.0.2.129");
  other_port.send(via("SIP/2.0/UDP phone.example.org;branch=z9hG4bK2, SIP/2.0/TCP next;branch=z9hG4bK3"));
  EXPECT_EQ(
      alice.take("200 OPTIONS").header("Via"),
      "SIP/2.0/UDP phone.example.org;branch=z9hG4bK2;received=192.0.2.129, SIP/2.0/TCP next;branch=z9hG4bK3");
}

TEST_F(Response, OpensAConnectionToTheViaPortWhenItsOwnHasClosed) {
  auto& carol = add_scripted_user("carol", Protocol::tcp);
  carol.ask(invite(carol, "bob"));
  carol.disconnect();
  bob.reply(bob.take("INVITE"), 486);
  EXPECT_EQ(carol.take("486 INVITE").protocol, Protocol::tcp);
}

}  // namespace
}  // namespace mcptt::test
