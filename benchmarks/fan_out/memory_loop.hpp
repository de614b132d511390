#pragma once

#include <map>
#include <string>
#include <vector>

#include "stack/base/loop.hpp"

namespace mcptt::bench {

struct Datagram {
  Address peer;  // where it comes from, or goes to
  std::string text;
};
using Datagrams = std::vector<Datagram>;

// A loop on virtual time whose UDP sockets are vectors, so that nearly all it runs is its user's code.
class MemoryLoop final : public Loop, private Random {
 public:
  Clock& clock() override { return clock_; }
  Random& random() override { return *this; }
  void post(std::function<void()> task) override { posted_.push_back(std::move(task)); }
  Result<std::unique_ptr<UdpSocket>> open_udp(const Address& local, UdpSocket::Receiver receiver,
                                              std::size_t receive_buffer) override;
  Result<std::unique_ptr<TcpListener>> listen_tcp(const Address& local,
                                                  TcpListener::Acceptor acceptor) override;
  std::unique_ptr<TcpConnection> connect_tcp(const Host& local, const Address& remote) override;

  // Hands each to the socket at `local`, lets `wait` pass, and gives all that any socket has sent meanwhile.
  Datagrams exchange(const Address& local, const Datagrams& arriving, Duration wait);

 private:
  class Socket;

  std::uint64_t next() override;
  void settle();

  Clock clock_;
  std::uint64_t state_ = 1;
  std::vector<std::function<void()>> posted_;
  std::map<Address, UdpSocket::Receiver> receivers_;
  Datagrams sent_;
};

}  // namespace mcptt::bench
