#include "stack/net/lingering_close.hpp"

#include "stack/net/watch.hpp"

namespace mcptt::net {
namespace {

// Owned by its own waits, so it goes when they end.
class LingeringSocket : public std::enable_shared_from_this<LingeringSocket> {
 public:
  LingeringSocket(Dispatcher& dispatcher, ReceiveBuffers& buffers, Socket socket, SendQueue unsent)
      : buffers_(buffers),
        socket_(std::move(socket)),
        unsent_(std::move(unsent)),
        watch_(dispatcher),
        patience_(dispatcher.clock()) {}

  void start() {
    if (!watch_.start(socket_.descriptor())) return;
    patience_.start(2s, [this] { watch_.stop(); });
    write();
    await_input();  // not read now: the buffers may be in use by the handler that closed us
  }

 private:
  void write() {
    unsent_.flush(socket_);
    if (unsent_.empty()) {
      shutdown(socket_.descriptor(), SHUT_WR);
    } else {
      watch_.when_writable([self = shared_from_this()] { self->write(); });
    }
  }

  void await_input() {
    watch_.when_readable([self = shared_from_this()] { self->discard_input(); });
  }

  void discard_input() {
    const auto bytes = buffers_.read_stream(socket_);
    if (!bytes) return;
    if (bytes->empty()) return await_input();
    watch_.soon([self = shared_from_this()] { self->discard_input(); });
  }

  ReceiveBuffers& buffers_;
  Socket socket_;
  SendQueue unsent_;
  Watch watch_;
  Timer patience_;
};

}  // namespace

void close_lingering(Dispatcher& dispatcher, ReceiveBuffers& buffers, Socket socket, SendQueue unsent) {
  std::make_shared<LingeringSocket>(dispatcher, buffers, std::move(socket), std::move(unsent))->start();
}

}  // namespace mcptt::net
