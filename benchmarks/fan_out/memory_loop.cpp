#include "benchmarks/fan_out/memory_loop.hpp"

#include <stdexcept>
#include <utility>

namespace mcptt::bench {

class MemoryLoop::Socket final : public UdpSocket {
 public:
  Socket(MemoryLoop& loop, const Address& local) : loop_(loop), local_(local) {}
  ~Socket() override { loop_.receivers_.erase(local_); }

  Address local() const override { return local_; }
  void send(const Address& to, std::string_view datagram) override {
    loop_.sent_.push_back({to, std::string(datagram)});
  }
  std::uint64_t dropped() const override { return 0; }

 private:
  MemoryLoop& loop_;
  Address local_;
};

Result<std::unique_ptr<UdpSocket>> MemoryLoop::open_udp(const Address& local, UdpSocket::Receiver receiver,
                                                        std::size_t /*receive_buffer*/) {
  if (!receivers_.emplace(local, std::move(receiver)).second) return fail("the address is in use");
  return std::make_unique<Socket>(*this, local);
}

Result<std::unique_ptr<TcpListener>> MemoryLoop::listen_tcp(const Address& /*local*/,
                                                            TcpListener::Acceptor /*acceptor*/) {
  return fail("this loop has only UDP");
}

std::unique_ptr<TcpConnection> MemoryLoop::connect_tcp(const Host& /*local*/, const Address& /*remote*/) {
  throw std::logic_error("this loop has only UDP");
}

Datagrams MemoryLoop::exchange(const Address& local, const Datagrams& arriving, Duration wait) {
  const auto& receive = receivers_.at(local);
  for (const auto& [peer, text] : arriving) {
    receive(peer, text);
    settle();
  }
  clock_.advance(wait);
  settle();
  return std::exchange(sent_, {});
}

void MemoryLoop::settle() {
  do {
    for (const auto& task : std::exchange(posted_, {})) task();
    clock_.fire_due();
  } while (!posted_.empty());
}

// Marsaglia's xorshift
std::uint64_t MemoryLoop::next() {
  state_ ^= state_ << 13U;
  state_ ^= state_ >> 7U;
  return state_ ^= state_ << 17U;
}

}  // namespace mcptt::bench
