#include <algorithm>

#include "tests/stack/net/loop_fixture.hpp"

namespace mcptt::test {
namespace {

class SimulatedFaults : public LoopFixture {
 protected:
  SimulatedFaults() : LoopFixture(World::simulated) {}

  void send_numbers(int count) {
    for (int i = 0; i < count; ++i) alice.socket->send(bob.socket->local(), std::to_string(1000 + i));
  }

  Inbox& alice = open(any_port("192.0.2.1"));
  Inbox& bob = open(any_port("192.0.2.2"));
};

TEST_F(SimulatedFaults, DelayIsExact) {
  network.set_conditions({.delay = 30ms});
  send_numbers(1);
  network.advance(30ms - 1ns);
  EXPECT_TRUE(bob.datagrams.empty());
  network.advance(1ns);
  EXPECT_EQ(bob.datagrams.size(), 1U);
}

TEST_F(SimulatedFaults, LossAndDuplicationHaveTheirRates) {
  network.set_conditions({.loss = 0.3});
  send_numbers(1000);
  network.settle();
  EXPECT_NEAR(static_cast<double>(std::exchange(bob.datagrams, {}).size()), 700, 50);
  network.set_conditions({.duplication = 0.3});
  send_numbers(1000);
  network.settle();
  EXPECT_NEAR(static_cast<double>(bob.datagrams.size()), 1300, 50);
}

TEST_F(SimulatedFaults, JitterReordersDatagramsButNotAStream) {
  network.set_conditions({.jitter = 50ms, .segment_size = 2});
  const auto [client, server] = connected_pair();
  server.start();
  send_numbers(20);
  client.connection->send("abcdefghijklm");
  client.connection.reset();
  network.advance(50ms);
  EXPECT_EQ(bob.datagrams.size(), 20U);
  EXPECT_FALSE(std::is_sorted(bob.datagrams.begin(), bob.datagrams.end()));
  EXPECT_EQ(server.received, "abcdefghijklm");
  EXPECT_EQ(server.deliveries, 7U);
  EXPECT_EQ(server.closures, 1);
}

TEST_F(SimulatedFaults, FilteredDatagramIsRecordedAsLost) {
  network.drop_if([](const Packet& packet) { return packet.bytes == "1000"; });
  send_numbers(2);
  network.settle();
  EXPECT_EQ(bob.datagrams, std::vector<std::string>{"1001"});
  ASSERT_EQ(network.packets().size(), 2U);
  EXPECT_TRUE(network.packets()[0].lost);
  EXPECT_FALSE(network.packets()[1].lost);
  EXPECT_EQ(network.packets()[1].to, bob.socket->local());
}

TEST_F(SimulatedFaults, BlackHoleLosesDatagramsAndStallsConnections) {
  const Address whole_host = any_port("192.0.2.2");
  network.black_hole(whole_host);
  send_numbers(1);
  Stream& client = connect(listen(whole_host));
  network.advance(1h);
  EXPECT_FALSE(client.connected);
  EXPECT_EQ(client.closures, 0);
  network.restore(whole_host);
  network.settle();
  EXPECT_TRUE(client.connected);
  EXPECT_TRUE(bob.datagrams.empty());
}

TEST_F(SimulatedFaults, SocketBoundToNoHostTakesItsPortOnAll) {
  Inbox& any = open({Host(), 5060});
  alice.socket->send(*Address::parse("192.0.2.9:5060"), "x");
  network.settle();
  EXPECT_EQ(any.datagrams.size(), 1U);
  EXPECT_FALSE(loop.open_udp(*Address::parse("192.0.2.9:5060"), {}, 0));
  EXPECT_FALSE(loop.open_udp({Host(), alice.socket->local().port}, {}, 0));
}

TEST_F(SimulatedFaults, OpenSocketsAreCounted) {
  connected_pair().first.connection.reset();
  alice.socket.reset();
  EXPECT_EQ(network.open_udp_sockets(), 1U);
  EXPECT_EQ(network.open_listeners(), 1U);
  EXPECT_EQ(network.open_connections(), 1U);
}

TEST(SimulatedRandom, FollowsTheSeedAndDiffersByHost) {
  Network first(7);
  Network again(7);
  const auto number = first.add_host().random().next();
  EXPECT_EQ(again.add_host().random().next(), number);
  EXPECT_NE(again.add_host().random().next(), number);
  EXPECT_NE(Network(8).add_host().random().next(), number);
}

}  // namespace
}  // namespace mcptt::test
