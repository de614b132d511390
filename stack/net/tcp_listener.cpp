#include "stack/net/tcp_listener.hpp"

#include <cerrno>

#include "stack/net/tcp_connection.hpp"
#include "stack/net/watch.hpp"

namespace mcptt::net {
namespace {

class SystemListener final : public TcpListener {
 public:
  SystemListener(Dispatcher& dispatcher, ReceiveBuffers& buffers, Socket socket, Acceptor acceptor)
      : dispatcher_(dispatcher),
        buffers_(buffers),
        socket_(std::move(socket)),
        acceptor_(std::make_shared<Acceptor>(std::move(acceptor))),
        watch_(dispatcher),
        pause_(dispatcher.clock()) {}

  Result<> start() {
    auto started = watch_.start(socket_.descriptor());
    if (started) watch_.when_readable([this] { accept(); });
    return started;
  }

  Address local() const override { return socket_.local(); }
  void mark(std::uint8_t dscp) override { socket_.mark(dscp); }

 private:
  void accept() {
    SocketAddress peer;
    socklen_t size = SocketAddress::capacity;
    Socket accepted(accept4(socket_.descriptor(), peer.data(), &size, SOCK_NONBLOCK | SOCK_CLOEXEC));
    if (!accepted) return recover(errno);
    accept_soon();
    dispatcher_.dispatch([&, acceptor = acceptor_] {
      (*acceptor)(adopt_connection(dispatcher_, buffers_, std::move(accepted), peer.address()));
    });
  }

  void accept_soon() {
    watch_.soon([this] { accept(); });
  }

  // Out of descriptors or memory, the connection stays in the backlog, and no event says when to try again.
  void recover(int error) {
    if (error == EAGAIN) return watch_.when_readable([this] { accept(); });
    if (error == ECONNABORTED) return accept_soon();
    dispatcher_.dispatch([this] { pause_.start(100ms, [this] { accept_soon(); }); });
  }

  Dispatcher& dispatcher_;
  ReceiveBuffers& buffers_;
  Socket socket_;
  std::shared_ptr<Acceptor> acceptor_;  // shared, so that it can destroy this listener
  Watch watch_;
  Timer pause_;
};

}  // namespace

Result<std::unique_ptr<TcpListener>> open_tcp_listener(Dispatcher& dispatcher, ReceiveBuffers& buffers,
                                                       const Address& local, TcpListener::Acceptor acceptor) {
  auto socket = Socket::listen_tcp(local);
  if (!socket) return fail(socket);
  auto listener =
      std::make_unique<SystemListener>(dispatcher, buffers, std::move(*socket), std::move(acceptor));
  if (const auto started = listener->start(); !started) return fail(started);
  return listener;
}

}  // namespace mcptt::net
