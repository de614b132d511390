#pragma once

#include <vector>

#include "stack/base/loop.hpp"

namespace mcptt::bench {

// What lies between a device and the server.
struct Link {
  Duration delay{};  // each way
  // Our client has no ICE, so the candidates are written into its INVITEs on their way.
  bool offers_ice = false;
};

// One device's view of the real loop. Only UDP goes over its link.
class DeviceLoop final : public Loop {
 public:
  DeviceLoop(Loop& real, Link link) : real_(real), link_(link) {}

  // Asleep, a socket has no descriptor and hears nothing, which lets one process be very many devices. It
  // still sends one datagram, the repeat of the first keep-alive: all the later ones would take half a core.
  void sleep();
  Result<> wake();

  Clock& clock() override { return real_.clock(); }
  Random& random() override { return real_.random(); }
  void post(std::function<void()> task) override { real_.post(std::move(task)); }
  Result<std::unique_ptr<UdpSocket>> open_udp(const Address& local, UdpSocket::Receiver receiver,
                                              std::size_t receive_buffer) override;
  Result<std::unique_ptr<TcpListener>> listen_tcp(const Address& local,
                                                  TcpListener::Acceptor acceptor) override {
    return real_.listen_tcp(local, std::move(acceptor));
  }
  std::unique_ptr<TcpConnection> connect_tcp(const Host& local, const Address& remote) override {
    return real_.connect_tcp(local, remote);
  }

 private:
  class Socket;

  Loop& real_;
  Link link_;
  std::vector<Socket*> sockets_;
};

}  // namespace mcptt::bench
