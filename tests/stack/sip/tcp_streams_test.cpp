// RFC 3261 18.3 and RFC 5626 4.4.1: messages in a stream, and peers that stall.
#include "tests/stack/sip/sip_fixture.hpp"

namespace mcptt::test {
namespace {

struct TcpStream : SipSystem {
  std::string options(std::size_t body = 0) {
    return peer.write("OPTIONS", psi, {}, body == 0 ? Part{} : Part{"text/plain", std::string(body, 'x')});
  }

  Peer& peer = add_peer(Protocol::tcp);
};

TEST_F(TcpStream, MessageMayBeSplitAtAnyPosition) {
  for (std::size_t at = 1;; ++at) {
    const auto text = peer.write("OPTIONS", psi, {}, {"text/plain", "\r\n\r\nl: 9\r\n\r\n"});
    if (at >= text.size()) break;
    peer.send(text.substr(0, at));
    ASSERT_EQ(peer.take_all(), Kinds{}) << at;
    peer.send(text.substr(at));
    ASSERT_EQ(peer.take_all(), Kinds{"200 OPTIONS"}) << at;
  }
  EXPECT_EQ(counters().malformed_dropped, 0U);
}

TEST_F(TcpStream, SegmentMayHoldTwoMessagesAndTheStartOfAThird) {
  const auto third = options();
  peer.send(options(10) + options() + third.substr(0, 40));
  EXPECT_EQ(peer.take_all().size(), 2U);
  peer.send(third.substr(40));
  EXPECT_EQ(peer.take_all().size(), 1U);
}

TEST_F(TcpStream, WholeCallMayArriveOneOctetAtATime) {
  network.set_conditions({.segment_size = 1});
  auto& bob = add_user("bob");
  add_user("alice").call(bob);
  EXPECT_EQ(bob.count<client::Connected>(), 1U);
}

TEST_F(TcpStream, DoubleLineEndGetsOneBackAndASingleOneIsSkipped) {
  EXPECT_EQ(status_after(peer, "\r\n" + options()), "200 OK");
  network.forget_packets();
  peer.send("\r\n\r");
  peer.send("\n");
  ASSERT_EQ(network.packets().size(), 3U);
  EXPECT_EQ(network.packets().back().bytes, "\r\n");
  network.advance(1h);
  EXPECT_TRUE(peer.connected());
  EXPECT_EQ(status_after(add_peer(), "\r\n\r\n"), "nothing");
  EXPECT_EQ(counters().malformed_dropped, 0U);
}

TEST_F(TcpStream, ConnectionThatSendsNoMessageIsClosed) {
  peer.send("\r\n\r\n");
  network.advance(31999ms);
  EXPECT_TRUE(peer.connected());
  network.advance(1ms);
  EXPECT_FALSE(peer.connected());
}

TEST_F(TcpStream, TricklingPeerIsCutOffAndHoldsUpNobody) {
  auto& other = add_peer(Protocol::tcp);
  peer.ask(options());
  const auto text = options();
  for (std::size_t second = 0; second < 32; ++second) {
    peer.send(text.substr(second, 1));
    ASSERT_TRUE(peer.connected());
    EXPECT_EQ(other.ask(other.write("OPTIONS", psi)).code(), "200");
    network.advance(1s);
  }
  EXPECT_FALSE(peer.connected());
  EXPECT_EQ(connections(), 1U);
}

TEST_F(TcpStream, PeerThatDoesNotReadIsCutOff) {
  auto& alice = add_scripted_user("alice");
  auto& bob = add_scripted_user("bob", Protocol::tcp);
  network.black_hole({bob.local().host, 0});
  // Each INVITE to bob carries this on, so about twenty fill what may wait for him.
  const auto bulk = "Resource-Priority: " + std::string(50000, 'x') + "\r\n";
  for (int call = 0; call < 25; ++call)
    alice.send(Peer::write_cancel(alice.send(invite(alice, "bob", bulk))));
  EXPECT_EQ(connections(), 0U);
  EXPECT_EQ(peer.ask(options()).code(), "200");
  expect_nothing_left();
}

TEST_F(TcpStream, CallToAHalfOpenPeerTimesOutWhileOthersGoOn) {
  auto& alice = add_user("alice");
  auto& bob = add_scripted_user("bob", Protocol::tcp);
  auto& carol = add_user("carol");
  network.black_hole({bob.local().host, 0});
  alice.call(id_of("bob"));
  carol.call(alice);
  EXPECT_EQ(carol.talk(100ms).size(), 5U);
  network.advance(32s);
  EXPECT_EQ(alice.refusal(), "408");
  carol.hang_up();
  expect_nothing_left();
}

TEST_F(TcpStream, RingingClientThatDisconnectsFailsTheCallAtOnce) {
  auto& bob = add_scripted_user("bob", Protocol::tcp);
  auto& alice = add_user("alice");
  alice.call(id_of("bob"));
  bob.reply(bob.take("INVITE"), 180);
  bob.disconnect();
  EXPECT_EQ(alice.refusal(), "480");
  expect_nothing_left();
}

TEST_F(TcpStream, MessageOver64KbGets513AndTheConnectionStaysUsable) {
  network.set_conditions({.segment_size = 1400});
  const auto head = options(60000).size() - 60000;
  EXPECT_EQ(status_after(peer, options(65536 - head)), "200 OK");
  EXPECT_EQ(status_after(peer, options(65537 - head)), "513 Message Too Large");
  peer.take_all();
  peer.send(options(500000) + options());
  EXPECT_EQ(peer.take_all(), (Kinds{"513 OPTIONS", "200 OPTIONS"}));
}

TEST_F(TcpStream, StreamThatCannotBeFramedIsAnsweredAndClosed) {
  EXPECT_EQ(status_after(peer, with_header(options(), "Content-Length", "-1")), "400 Bad Content-Length");
  EXPECT_FALSE(peer.connected());
  const auto endless = replaced(options(), "\r\n\r\n", "\r\nSubject: " + std::string(70000, 'x'));
  EXPECT_EQ(status_after(peer, endless), "513 Message Too Large");
  EXPECT_EQ(connections(), 0U);
}

TEST_F(TcpStream, MessageWithoutContentLengthGets400) {
  EXPECT_EQ(status_after(peer, without_header(options(), "Content-Length")), "400 Missing Content-Length");
  EXPECT_TRUE(peer.connected());
}

TEST_F(TcpStream, ConnectionsBeyondTheLimitAreRefused) {
  server.settings.sip.max_connections = 1;
  server.start();
  auto& late = add_peer(Protocol::tcp);
  peer.ask(options());
  EXPECT_EQ(status_after(late, options()), "nothing");
  peer.disconnect();
  EXPECT_EQ(status_after(late, options()), "200 OK");
}

}  // namespace
}  // namespace mcptt::test
