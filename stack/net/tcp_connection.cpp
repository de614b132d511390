#include "stack/net/tcp_connection.hpp"

#include <netinet/tcp.h>
#include <poll.h>

#include "stack/net/lingering_close.hpp"
#include "stack/net/send_queue.hpp"
#include "stack/net/watch.hpp"

namespace mcptt::net {
namespace {

// A silent peer that has vanished is noticed within three minutes.
void tune_stream(const Socket& socket) {
  socket.set_option(IPPROTO_TCP, TCP_NODELAY, 1);
  socket.set_option(SOL_SOCKET, SO_KEEPALIVE, 1);
  socket.set_option(IPPROTO_TCP, TCP_KEEPIDLE, 120);
  socket.set_option(IPPROTO_TCP, TCP_KEEPINTVL, 15);
  socket.set_option(IPPROTO_TCP, TCP_KEEPCNT, 4);
}

// No socket when the attempt fails at once.
Socket begin_connecting(const Host& local, const Address& remote) {
  auto socket = Socket::open(remote.host.family(), SOCK_STREAM);
  if (!socket) return {};
  // The port is then chosen together with the peer, so it need only be free towards that peer.
  socket->set_option(IPPROTO_IP, IP_BIND_ADDRESS_NO_PORT, 1);
  if (!local.is_unspecified() && !socket->bind({local, 0})) return {};
  return socket->connect(remote) ? std::move(*socket) : Socket();
}

class SystemConnection final : public TcpConnection {
 public:
  enum class State : std::uint8_t { opening, open, closed };

  SystemConnection(Dispatcher& dispatcher, ReceiveBuffers& buffers, Socket socket, const Address& remote,
                   State state)
      : dispatcher_(dispatcher),
        buffers_(buffers),
        socket_(std::move(socket)),
        local_(socket_.local()),
        remote_(remote),
        state_(state),
        watch_(dispatcher) {
    if (socket_ && watch_.start(socket_.descriptor())) {
      tune_stream(socket_);
    } else {
      state_ = State::closed;
    }
  }
  ~SystemConnection() override { close(); }

  Address local() const override { return local_; }
  Address remote() const override { return remote_; }
  void mark(std::uint8_t dscp) override { socket_.mark(dscp); }

  void start(Handlers handlers) override {
    handlers_ = std::make_shared<Handlers>(std::move(handlers));
    switch (state_) {
      case State::opening:
        return watch_.when_writable([this] { finish_opening(); });
      case State::open:
        return watch_.when_readable([this] { receive(); });
      case State::closed:
        return report_closed();
    }
  }

  void send(std::string_view bytes) override {
    if (state_ == State::closed || bytes.empty()) return;
    const bool waiting = state_ == State::opening || !unsent_.empty();
    has_sent_ = true;
    if (waiting) {
      unsent_.add(bytes);
    } else {
      unsent_.send(socket_, bytes);
    }
    if (unsent_.size() > most_unsent) return abort();
    if (!waiting) await_room();
  }

 private:
  void finish_opening() {
    pollfd status{socket_.descriptor(), POLLOUT, 0};
    if (poll(&status, 1, 0) <= 0) return watch_.when_writable([this] { finish_opening(); });
    if ((status.revents & POLLERR) != 0) return abort();
    state_ = State::open;
    flush();
    watch_.when_readable([this] { receive(); });
    if (const auto handlers = handlers_; handlers->connected) dispatcher_.dispatch(handlers->connected);
  }

  // A short read does not show that the socket is empty: the end of the stream may have come with the same
  // edge.
  void receive() {
    constexpr int reads_per_turn = 2;
    const auto lifetime = watch_.lifetime();
    const auto handlers = handlers_;
    for (int i = 0; i < reads_per_turn; ++i) {
      const auto bytes = buffers_.read_stream(socket_);
      if (!bytes) return end();
      if (bytes->empty()) return watch_.when_readable([this] { receive(); });
      dispatcher_.dispatch([&] { handlers->received(*bytes); });
      if (lifetime.expired()) return;
    }
    watch_.soon([this] { receive(); });
  }

  void flush() {
    unsent_.flush(socket_);
    await_room();
  }

  void await_room() {
    if (!unsent_.empty()) watch_.when_writable([this] { flush(); });
  }

  void end() {
    close();
    report_closed();
  }

  // With a reset, so that the system too lets go of what the peer would not read.
  void abort() {
    socket_.set_option(SOL_SOCKET, SO_LINGER, linger{.l_onoff = 1, .l_linger = 0});
    state_ = State::closed;
    end();
  }

  void close() {
    watch_.stop();
    Socket socket = std::move(socket_);
    SendQueue unsent = std::exchange(unsent_, {});
    const State state = std::exchange(state_, State::closed);
    if (state == State::opening) unsent.flush(socket);
    if (state == State::open && has_sent_)
      close_lingering(dispatcher_, buffers_, std::move(socket), std::move(unsent));
  }

  void report_closed() {
    if (!handlers_) return;
    watch_.soon([this] { dispatcher_.dispatch(std::exchange(handlers_, nullptr)->closed); });
  }

  Dispatcher& dispatcher_;
  ReceiveBuffers& buffers_;
  Socket socket_;
  Address local_;
  Address remote_;
  State state_;
  bool has_sent_ = false;
  SendQueue unsent_;
  std::shared_ptr<Handlers> handlers_;  // shared, so that they can destroy this connection
  Watch watch_;
};

}  // namespace

std::unique_ptr<TcpConnection> open_connection(Dispatcher& dispatcher, ReceiveBuffers& buffers,
                                               const Host& local, const Address& remote) {
  return std::make_unique<SystemConnection>(dispatcher, buffers, begin_connecting(local, remote), remote,
                                            SystemConnection::State::opening);
}

std::unique_ptr<TcpConnection> adopt_connection(Dispatcher& dispatcher, ReceiveBuffers& buffers,
                                                Socket accepted, const Address& remote) {
  return std::make_unique<SystemConnection>(dispatcher, buffers, std::move(accepted), remote,
                                            SystemConnection::State::open);
}

}  // namespace mcptt::net
