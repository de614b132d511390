#include "tests/simulation/network.hpp"

#include "tests/simulation/port_table.hpp"
#include "tests/simulation/simulated_tcp.hpp"

namespace mcptt::test {
namespace {

using UdpPorts = PortTable<UdpSocket::Receiver>;

class SimulatedUdpSocket final : public UdpSocket {
 public:
  SimulatedUdpSocket(Wire& wire, UdpPorts& ports, const Address& local)
      : wire_(wire), ports_(ports), local_(local) {}
  ~SimulatedUdpSocket() override { ports_.release(local_); }

  Address local() const override { return local_; }
  std::uint64_t dropped() const override { return 0; }
  void mark(std::uint8_t dscp) override { dscp_ = dscp; }

  void send(const Address& to, std::string_view datagram) override {
    const std::size_t largest = to.host.family() == Family::v4 ? 65507 : 65527;
    if (to.host.family() != local_.host.family() || datagram.size() > largest) return;
    const Address from = source_address(local_, to);
    wire_.carry_datagram(from, to, datagram, dscp_,
                         [&ports = ports_, from, to, bytes = std::string(datagram)] {
                           if (const auto receiver = ports.find(to)) (*receiver)(from, bytes);
                         });
  }

 private:
  Wire& wire_;
  UdpPorts& ports_;
  Address local_;
  std::uint8_t dscp_ = 0;
};

class SimulatedListener final : public TcpListener {
 public:
  SimulatedListener(TcpPorts& ports, const Address& local) : ports_(ports), local_(local) {}
  ~SimulatedListener() override { ports_.listeners.release(local_); }

  Address local() const override { return local_; }

 private:
  TcpPorts& ports_;
  Address local_;
};

}  // namespace

struct Network::Sockets {
  UdpPorts udp;
  TcpPorts tcp;
  NameServer dns;
};

class Network::HostLoop final : public Loop {
 public:
  HostLoop(Wire& wire, Sockets& sockets) : wire_(wire), sockets_(sockets), random_(wire.random().next()) {}

  Clock& clock() override { return wire_.clock(); }
  Random& random() override { return random_; }
  void post(std::function<void()> task) override { wire_.post(std::move(task)); }

  Result<std::unique_ptr<UdpSocket>> open_udp(const Address& local, UdpSocket::Receiver receiver,
                                              std::size_t /*receive_buffer*/) override {
    const auto bound = sockets_.udp.bind(local, std::move(receiver));
    if (!bound) return fail(bound);
    return std::make_unique<SimulatedUdpSocket>(wire_, sockets_.udp, *bound);
  }

  Result<std::unique_ptr<TcpListener>> listen_tcp(const Address& local,
                                                  TcpListener::Acceptor acceptor) override {
    const auto bound = sockets_.tcp.listeners.bind(local, std::move(acceptor));
    if (!bound) return fail(bound);
    return std::make_unique<SimulatedListener>(sockets_.tcp, *bound);
  }

  std::unique_ptr<TcpConnection> connect_tcp(const Host& local, const Address& remote) override {
    return connect_simulated(wire_, sockets_.tcp, local, remote);
  }

  std::unique_ptr<Resolver> open_resolver(const std::vector<Address>& /*name_servers*/) override {
    return sockets_.dns.open_resolver(clock());
  }

 private:
  Wire& wire_;
  Sockets& sockets_;
  SeededRandom random_;
};

Network::Network(std::uint64_t seed) : sockets_(std::make_unique<Sockets>()), wire_(seed) {}

Network::~Network() = default;

Loop& Network::add_host() { return *hosts_.emplace_back(std::make_unique<HostLoop>(wire_, *sockets_)); }

NameServer& Network::dns() { return sockets_->dns; }

void Network::inject(const Address& from, const Address& to, std::string bytes) {
  wire_.post([&ports = sockets_->udp, from, to, bytes = std::move(bytes)] {
    if (const auto receiver = ports.find(to)) (*receiver)(from, bytes);
  });
}

std::size_t Network::open_udp_sockets() const { return sockets_->udp.size(); }

std::size_t Network::open_listeners() const { return sockets_->tcp.listeners.size(); }

std::size_t Network::open_connections() const { return sockets_->tcp.connections; }

}  // namespace mcptt::test
