#include "stack/net/udp_socket.hpp"

#include <linux/sock_diag.h>

#include <algorithm>
#include <climits>

#include "stack/net/watch.hpp"

namespace mcptt::net {
namespace {

class SystemUdpSocket final : public UdpSocket {
 public:
  SystemUdpSocket(Dispatcher& dispatcher, ReceiveBuffers& buffers, Socket socket, Receiver receiver)
      : dispatcher_(dispatcher),
        buffers_(buffers),
        socket_(std::move(socket)),
        local_(socket_.local()),
        receiver_(std::make_shared<Receiver>(std::move(receiver))),
        watch_(dispatcher) {}

  Result<> start() {
    auto started = watch_.start(socket_.descriptor());
    if (started) watch_.when_readable([this] { receive(); });
    return started;
  }

  Address local() const override { return local_; }
  void mark(std::uint8_t dscp) override { socket_.mark(dscp); }

  void send(const Address& to, std::string_view datagram) override {
    SocketAddress name(to);
    sendto(socket_.descriptor(), datagram.data(), datagram.size(), 0, name.data(), name.size());
  }

  std::uint64_t dropped() const override {
    std::array<std::uint32_t, SK_MEMINFO_VARS> figures{};
    socklen_t size = sizeof figures;
    getsockopt(socket_.descriptor(), SOL_SOCKET, SO_MEMINFO, figures.data(), &size);
    return figures[SK_MEMINFO_DROPS];
  }

 private:
  void receive() {
    const auto lifetime = watch_.lifetime();
    const auto receiver = receiver_;
    const std::size_t count = buffers_.read_datagrams(socket_);
    for (std::size_t i = 0; i < count; ++i) {
      dispatcher_.dispatch([&] { (*receiver)(buffers_.sender(i), buffers_.datagram(i)); });
      if (lifetime.expired()) return;
    }
    if (count == ReceiveBuffers::batch) {
      watch_.soon([this] { receive(); });
    } else {
      watch_.when_readable([this] { receive(); });
    }
  }

  Dispatcher& dispatcher_;
  ReceiveBuffers& buffers_;
  Socket socket_;
  Address local_;
  std::shared_ptr<Receiver> receiver_;  // shared, so that it can destroy this socket
  Watch watch_;
};

// Only a privileged process may go beyond net.core.rmem_max; any other gets that much.
void size_receive_buffer(const Socket& socket, std::size_t octets) {
  const int size = static_cast<int>(std::min<std::size_t>(octets, INT_MAX));
  if (!socket.set_option(SOL_SOCKET, SO_RCVBUFFORCE, size)) socket.set_option(SOL_SOCKET, SO_RCVBUF, size);
}

}  // namespace

Result<std::unique_ptr<UdpSocket>> open_udp_socket(Dispatcher& dispatcher, ReceiveBuffers& buffers,
                                                   const Address& local, UdpSocket::Receiver receiver,
                                                   std::size_t receive_buffer) {
  auto socket = Socket::bind_udp(local);
  if (!socket) return fail(socket);
  if (receive_buffer != 0) size_receive_buffer(*socket, receive_buffer);
  auto udp = std::make_unique<SystemUdpSocket>(dispatcher, buffers, std::move(*socket), std::move(receiver));
  if (const auto started = udp->start(); !started) return fail(started);
  return udp;
}

}  // namespace mcptt::net
