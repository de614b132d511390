#include "stack/tls/connection.hpp"

#include <utility>

namespace mcptt::tls {
namespace {

class ProtectedConnection final : public TcpConnection {
 public:
  ProtectedConnection(std::unique_ptr<TcpConnection> socket, Session session, Clock& clock,
                      OnFailure on_failure)
      : socket_(std::move(socket)),
        local_(socket_->local()),
        remote_(socket_->remote()),
        session_(std::move(session)),
        on_failure_(std::move(on_failure)),
        deadline_(clock) {}
  ~ProtectedConnection() override { close(); }

  Address local() const override { return local_; }
  Address remote() const override { return remote_; }
  void mark(std::uint8_t dscp) override {
    if (socket_) socket_->mark(dscp);
  }

  void start(Handlers handlers) override {
    handlers_ = std::make_shared<Handlers>(std::move(handlers));
    if (!socket_) return deadline_.start(0s, [this] { end(); });
    deadline_.start(longest_handshake, [this] { end("the handshake took too long"); });
    socket_->start({.connected = [this] { opened_by_us_ = true; },
                    .received = [this](std::string_view bytes) { receive(bytes); },
                    .closed = [this] { end(); }});
    flush();
  }

  void send(std::string_view bytes) override {
    if (!socket_) return;
    session_.send(bytes);
    flush();
    if (session_.held_back() <= most_unsent && session_.state() != State::failed) return;
    close();
    if (handlers_) deadline_.start(0s, [this] { end(session_.failure()); });
  }

 private:
  using State = Session::State;

  void receive(std::string_view bytes) {
    const bool was_handshaking = session_.state() == State::handshaking;
    const std::string clear_text = session_.receive(bytes);
    flush();
    const auto handlers = handlers_;
    const std::weak_ptr<bool> lifetime = lifetime_;
    if (was_handshaking && session_.state() == State::open) {
      deadline_.stop();
      if (opened_by_us_ && handlers->connected) handlers->connected();
      if (lifetime.expired()) return;
    }
    if (!clear_text.empty()) handlers->received(clear_text);
    if (lifetime.expired()) return;
    if (session_.state() == State::ended || session_.state() == State::failed) end(session_.failure());
  }

  void flush() {
    if (const std::string output = session_.take_output(); !output.empty()) socket_->send(output);
  }

  void close() {
    if (!socket_) return;
    session_.close();
    flush();
    socket_.reset();
  }

  void end(std::string_view failure = {}) {
    deadline_.stop();
    close();
    if (!failure.empty() && on_failure_) on_failure_(remote_, failure);
    std::exchange(handlers_, nullptr)->closed();
  }

  std::unique_ptr<TcpConnection> socket_;  // null once closed
  Address local_;
  Address remote_;
  Session session_;
  OnFailure on_failure_;
  bool opened_by_us_ = false;
  // A handler may destroy this connection.
  std::shared_ptr<Handlers> handlers_;
  std::shared_ptr<bool> lifetime_ = std::make_shared<bool>();
  Timer deadline_;
};

}  // namespace

std::unique_ptr<TcpConnection> protect(std::unique_ptr<TcpConnection> connection, Session session,
                                       Clock& clock, OnFailure on_failure) {
  return std::make_unique<ProtectedConnection>(std::move(connection), std::move(session), clock,
                                               std::move(on_failure));
}

}  // namespace mcptt::tls
