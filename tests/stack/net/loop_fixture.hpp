#pragma once

#include <gtest/gtest.h>

#include "stack/net/event_loop.hpp"
#include "tests/simulation/network.hpp"

namespace mcptt::test {

// One end of a connection, and all that has happened to it.
struct Stream {
  std::unique_ptr<TcpConnection> connection;
  bool connected = false;
  std::string received;
  std::size_t deliveries = 0;
  int closures = 0;

  void start() {
    connection->start({.connected = [this] { connected = true; },
                       .received =
                           [this](std::string_view bytes) {
                             received += bytes;
                             ++deliveries;
                           },
                       .closed = [this] { ++closures; }});
  }
};

// A socket, and all that it has received.
struct Inbox {
  std::unique_ptr<UdpSocket> socket;
  std::vector<std::string> datagrams;
  Address last_sender;
};

enum class World : std::uint8_t { simulated, real };

// The same few moves on either kind of loop.
class LoopFixture : public testing::Test, private Log {
 protected:
  explicit LoopFixture(World world) : world_(world), loop(world == World::real ? real : network.add_host()) {}

  Log& log() { return *this; }
  static Address any_port(std::string_view host = "127.0.0.1") { return {*Host::parse(host), 0}; }

  // False when ten seconds pass first.
  bool run_until(const std::function<bool()>& done) {
    if (world_ == World::simulated) {
      for (int step = 0; step < 10000 && !done(); ++step) network.advance(1ms);
      return done();
    }
    const Instant deadline = std::chrono::steady_clock::now() + 10s;
    while (!done() && real.clock().now() < deadline) {
      Timer look_again(real.clock());
      real.post([&] { look_again.start(1ms, [&] { real.stop(); }); });
      real.run();
    }
    return done();
  }

  Inbox& open(const Address& local = any_port(), std::size_t receive_buffer = 0) {
    Inbox& inbox = inboxes_.emplace_back();
    const auto keep = [&inbox](const Address& from, std::string_view datagram) {
      inbox.last_sender = from;
      inbox.datagrams.emplace_back(datagram);
    };
    inbox.socket = loop.open_udp(local, keep, receive_buffer).value();
    return inbox;
  }

  // What it accepts is not started.
  Address listen(const Address& local = any_port()) {
    const auto keep = [this](std::unique_ptr<TcpConnection> connection) {
      accepted.emplace_back().connection = std::move(connection);
    };
    listener = loop.listen_tcp(local, keep).value();
    return listener->local();
  }

  Stream& connect(const Address& remote) {
    Stream& stream = opened_.emplace_back();
    stream.connection = loop.connect_tcp(remote.host, remote);
    stream.start();
    return stream;
  }

  // The opening end, started, and the accepting end, not started.
  std::pair<Stream&, Stream&> connected_pair() {
    const std::size_t before = accepted.size();
    Stream& client = connect(listener ? listener->local() : listen());
    EXPECT_TRUE(run_until([&] { return client.connected && accepted.size() > before; }));
    return {client, accepted.at(before)};
  }

  // Lets all that is on its way over loopback arrive.
  void let_events_pass() {
    Inbox& marker = open();
    marker.socket->send(marker.socket->local(), "marker");
    EXPECT_TRUE(run_until([&] { return !marker.datagrams.empty(); }));
  }

 private:
  void write(Severity /*severity*/, const LogLine& line) override { logged.push_back(line.text()); }

  World world_;

 protected:
  std::vector<std::string> logged;
  Network network;
  net::EventLoop real{*this};
  Loop& loop;
  std::unique_ptr<TcpListener> listener;
  std::deque<Stream> accepted;

 private:
  std::deque<Inbox> inboxes_;
  std::deque<Stream> opened_;
};

}  // namespace mcptt::test
