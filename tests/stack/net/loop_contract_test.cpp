#include "tests/stack/net/loop_fixture.hpp"

namespace mcptt::test {
namespace {

class LoopContract : public LoopFixture, public testing::WithParamInterface<World> {
 protected:
  LoopContract() : LoopFixture(GetParam()) {}
};

INSTANTIATE_TEST_SUITE_P(Both, LoopContract, testing::Values(World::simulated, World::real),
                         [](const auto& world) { return world.param == World::real ? "Real" : "Simulated"; });

TEST_P(LoopContract, TasksRunLaterAndInOrder) {
  std::string order;
  loop.post([&] {
    loop.post([&] { order += 'c'; });
    order += 'a';
  });
  loop.post([&] { order += 'b'; });
  EXPECT_EQ(order, "");
  ASSERT_TRUE(run_until([&] { return order.size() == 3; }));
  EXPECT_EQ(order, "abc");
}

TEST_P(LoopContract, ShortTimerOvertakesALongOneAndIsNotEarly) {
  Timer long_timer(loop.clock());
  Timer short_timer(loop.clock());
  long_timer.start(1h, [] {});
  let_events_pass();
  const Instant started = loop.clock().now();
  std::optional<Instant> fired;
  short_timer.start(5ms, [&] { fired = loop.clock().now(); });
  ASSERT_TRUE(run_until([&] { return fired.has_value(); }));
  EXPECT_GE(*fired - started, 5ms);
}

TEST_P(LoopContract, TimerWithoutDelayRunsBeforeTheNextDatagram) {
  std::string order;
  Timer timer(loop.clock());
  const auto receive = [&](const Address&, std::string_view datagram) {
    order += datagram;
    timer.start(0s, [&] { order += '.'; });
  };
  const auto socket = loop.open_udp(any_port(), receive, 0).value();
  socket->send(socket->local(), "a");
  socket->send(socket->local(), "b");
  ASSERT_TRUE(run_until([&] { return order.size() == 4; }));
  EXPECT_EQ(order, "a.b.");
}

TEST_P(LoopContract, DatagramsOfEverySizeArriveWithTheirSender) {
  Inbox& alice = open();
  Inbox& bob = open();
  const std::vector<std::string> sent{"", "hello", std::string(65507, 'x')};
  for (const auto& datagram : sent) alice.socket->send(bob.socket->local(), datagram);
  EXPECT_TRUE(bob.datagrams.empty());
  ASSERT_TRUE(run_until([&] { return bob.datagrams.size() == sent.size(); }));
  EXPECT_TRUE(bob.datagrams == sent);
  EXPECT_EQ(bob.last_sender, alice.socket->local());
}

TEST_P(LoopContract, BurstsOfAnyLengthArriveWhole) {
  Inbox& inbox = open();
  for (std::size_t burst = 1; burst < 50; ++burst) {
    inbox.datagrams.clear();
    for (std::size_t i = 0; i < burst; ++i) inbox.socket->send(inbox.socket->local(), "x");
    ASSERT_TRUE(run_until([&] { return inbox.datagrams.size() == burst; })) << burst;
  }
}

TEST_P(LoopContract, Ipv6WorksBesideIpv4OnOnePort) {
  if (!loop.open_udp(any_port("::1"), {}, 0)) GTEST_SKIP() << "skipped: this machine has no IPv6";
  Inbox& v4 = open();
  Inbox& v6 = open({*Host::parse("::1"), v4.socket->local().port});
  v6.socket->send(v6.socket->local(), "six");
  Stream& client = connect(listen(any_port("::1")));
  ASSERT_TRUE(run_until([&] { return !v6.datagrams.empty() && client.connected; }));
  EXPECT_EQ(v6.last_sender, v6.socket->local());
  EXPECT_TRUE(v4.datagrams.empty());
}

TEST_P(LoopContract, AddressInUseIsAnErrorUntilItIsClosed) {
  Inbox& first = open();
  const Address taken = first.socket->local();
  const auto second = loop.open_udp(taken, {}, 0);
  ASSERT_FALSE(second);
  EXPECT_EQ(second.error().message, "cannot bind " + taken.to_string() + ": Address already in use");
  first.socket.reset();
  EXPECT_TRUE(loop.open_udp(taken, {}, 0));
  EXPECT_FALSE(loop.listen_tcp(listen(), {}));
}

TEST_P(LoopContract, ReceiverMayDestroyItsSocket) {
  std::unique_ptr<UdpSocket> socket;
  std::string heard;
  const auto receive = [&, suffix = std::string(40, '!')](const Address&, std::string_view datagram) {
    socket.reset();
    heard += std::string(datagram) + suffix.back();
  };
  socket = loop.open_udp(any_port(), receive, 0).value();
  socket->send(socket->local(), "a");
  socket->send(socket->local(), "b");
  let_events_pass();
  EXPECT_EQ(heard, "a!");
}

TEST_P(LoopContract, BytesSentWhileOpeningArriveOnlyAfterStart) {
  Stream& client = connect(listen());
  client.connection->send("early ");
  ASSERT_TRUE(run_until([&] { return client.connected && !accepted.empty(); }));
  client.connection->send("late");
  let_events_pass();
  Stream& server = accepted.front();
  server.start();
  EXPECT_EQ(server.received, "");
  EXPECT_TRUE(run_until([&] { return server.received == "early late"; }));
  EXPECT_FALSE(server.connected);
  EXPECT_EQ(server.connection->remote(), client.connection->local());
  EXPECT_EQ(server.connection->local(), client.connection->remote());
}

TEST_P(LoopContract, RefusedConnectionIsClosedOnce) {
  const Address nobody = listen();
  listener.reset();
  Stream& client = connect(nobody);
  client.connection->send("lost");
  EXPECT_EQ(client.closures, 0);
  ASSERT_TRUE(run_until([&] { return client.closures > 0; }));
  client.connection->send("lost too");
  let_events_pass();
  EXPECT_EQ(client.closures, 1);
  EXPECT_FALSE(client.connected);
}

TEST_P(LoopContract, LastWordsArriveThoughInputWasLeftUnread) {
  const auto pair = connected_pair();
  Stream& client = pair.first;
  Stream& server = pair.second;
  client.connection->send(std::string(200000, 'x'));
  const std::string last_words(900000, 'y');
  server.connection->send(last_words);
  server.connection.reset();
  ASSERT_TRUE(run_until([&] { return client.closures > 0; }));
  EXPECT_EQ(client.received.size(), last_words.size());
}

TEST_P(LoopContract, HandlersMayDestroyTheirConnectionAndListener) {
  std::unique_ptr<TcpConnection> server;
  int calls = 0;
  const auto hang_up = [&](std::string_view) {
    server.reset();
    ++calls;
  };
  const auto accept = [&](std::unique_ptr<TcpConnection> connection) {
    listener.reset();
    server = std::move(connection);
    server->start({.received = hang_up, .closed = [&] { ++calls; }});
  };
  listener = loop.listen_tcp(any_port(), accept).value();
  Stream& client = connect(listener->local());
  client.connection->send(std::string(200000, 'x'));
  ASSERT_TRUE(run_until([&] { return client.closures > 0; }));
  EXPECT_EQ(calls, 1);
}

TEST_P(LoopContract, PeerThatDoesNotReadIsCutOffAlone) {
  Stream& to_slow = connected_pair().first;
  const auto healthy = connected_pair();
  healthy.second.start();
  const std::string block(65536, 'x');
  for (int i = 0; i < 1000; ++i) to_slow.connection->send(block);
  EXPECT_EQ(to_slow.closures, 0);
  healthy.first.connection->send("still here");
  EXPECT_TRUE(run_until([&] { return to_slow.closures == 1 && healthy.second.received == "still here"; }));
  EXPECT_EQ(healthy.first.closures, 0);
}

TEST_P(LoopContract, TaskThatNeverRanMayOwnAConnection) {
  Stream& client = connected_pair().first;
  client.connection->send("bye");
  loop.post([owned = std::shared_ptr(std::move(client.connection))] { FAIL(); });
}

}  // namespace
}  // namespace mcptt::test
