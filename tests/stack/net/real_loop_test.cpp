#include <sys/resource.h>

#include <csignal>
#include <set>

#include "stack/net/loop_thread.hpp"
#include "stack/net/machine.hpp"
#include "tests/stack/net/loop_fixture.hpp"

namespace mcptt::test {
namespace {

class RealLoop : public LoopFixture {
 protected:
  RealLoop() : LoopFixture(World::real) {}

  static void limit_descriptors(rlim_t count) {
    rlimit limit{};
    getrlimit(RLIMIT_NOFILE, &limit);
    limit.rlim_cur = count;
    ASSERT_EQ(setrlimit(RLIMIT_NOFILE, &limit), 0);
  }
};

TEST_F(RealLoop, DropsAtAFullBufferAreCounted) {
  Inbox& inbox = open(any_port(), 1);
  for (int i = 0; i < 100; ++i) inbox.socket->send(inbox.socket->local(), std::string(1000, 'x'));
  EXPECT_TRUE(run_until([&] { return inbox.datagrams.size() + inbox.socket->dropped() == 100; }));
  EXPECT_GT(inbox.socket->dropped(), 90U);
}

TEST_F(RealLoop, SocketThatIsNeverEmptyStarvesNoOther) {
  std::unique_ptr<UdpSocket> busy;
  busy = loop.open_udp(
                 any_port(), [&](const Address& from, auto) { busy->send(from, "again"); }, 0)
             .value();
  for (int i = 0; i < 64; ++i) busy->send(busy->local(), "again");
  let_events_pass();
}

TEST_F(RealLoop, MoreThanTheSystemBuffersArrivesInOrder) {
  const auto pair = connected_pair();
  std::string sent;
  // A fresh connection's buffers are still small, so each round leaves some bytes queued.
  for (char round = 'a'; round < 'i'; ++round) {
    const std::string block(TcpConnection::most_unsent, round);
    pair.first.connection->send(block);
    sent += block;
    if (round == 'a') pair.second.start();
    ASSERT_TRUE(run_until([&] { return pair.second.received.size() == sent.size(); }));
  }
  EXPECT_TRUE(pair.second.received == sent);
}

TEST_F(RealLoop, ExceptionsAreLoggedAndTheSocketCarriesOn) {
  Timer timer(loop.clock());
  const auto receive = [&](const Address&, std::string_view datagram) {
    timer.start(0s, [] { throw std::logic_error("timer"); });
    throw std::logic_error(std::string(datagram));
  };
  const auto socket = loop.open_udp(any_port(), receive, 0).value();
  socket->send(socket->local(), "first");
  ASSERT_TRUE(run_until([&] { return logged.size() == 2; }));
  socket->send(socket->local(), "second");
  ASSERT_TRUE(run_until([&] { return logged.size() == 4; }));
  EXPECT_EQ(logged[1], "event=internal_error what=timer");
  EXPECT_EQ(logged[2], "event=internal_error what=second");
}

TEST_F(RealLoop, ListenerWaitsOutALackOfDescriptors) {
  Stream& client = connect(listen());
  limit_descriptors(3);
  const bool paused = run_until([&] { return loop.clock().running_timers() > 0; });
  EXPECT_GT(net::raise_descriptor_limit(), 3U);
  EXPECT_TRUE(paused);
  EXPECT_TRUE(accepted.empty());
  EXPECT_TRUE(run_until([&] { return client.connected && !accepted.empty(); }));
}

TEST_F(RealLoop, TerminationSignalRunsTheAction) {
  int signals = 0;
  real.on_termination_signal([&] { ++signals; });
  ASSERT_EQ(std::raise(SIGTERM), 0);
  ASSERT_EQ(std::raise(SIGINT), 0);
  EXPECT_TRUE(run_until([&] { return signals == 2; }));
}

TEST_F(RealLoop, ThreadRunsAllThatWasPostedBeforeItEnds) {
  std::vector<std::thread::id> threads;
  {
    const net::LoopThread thread(real, "a name that is too long");
    for (int i = 0; i < 100; ++i) real.post([&] { threads.push_back(std::this_thread::get_id()); });
  }
  ASSERT_EQ(threads.size(), 100U);
  EXPECT_NE(threads.back(), std::this_thread::get_id());
}

TEST_F(RealLoop, TimersWithinTheSlackShareWakeUps) {
  net::EventLoop slack(log(), 50ms);
  std::deque<Timer> timers;
  std::multiset<Instant> fired;
  for (int i = 1; i <= 20; ++i) {
    timers.emplace_back(slack.clock()).start(i * 1ms, [&] {
      fired.insert(slack.clock().now());
      if (fired.size() == 20) slack.stop();
    });
  }
  slack.run();
  EXPECT_LE(std::set(fired.begin(), fired.end()).size(), 3U);
}

TEST_F(RealLoop, RandomNumbersDoNotRepeat) {
  std::set<std::uint64_t> numbers;
  for (int i = 0; i < 2000; ++i) numbers.insert(loop.random().next());
  EXPECT_EQ(numbers.size(), 2000U);
}

TEST_F(RealLoop, LoopbackIsReachedFromLoopback) {
  const Address remote = open().socket->local();
  EXPECT_EQ(net::local_host_towards(remote).value(), remote.host);
}

}  // namespace
}  // namespace mcptt::test
