#include "tests/simulation/simulated_tcp.hpp"

#include <algorithm>
#include <utility>

namespace mcptt::test {
namespace {

// One end of a connection. Events hold it weakly, and strongly only while a handler runs.
class StreamEnd : public std::enable_shared_from_this<StreamEnd> {
 public:
  StreamEnd(Wire& wire, const Address& local, const Address& remote)
      : wire_(wire), local_(local), remote_(remote) {}

  const Address& local() const { return local_; }
  const Address& remote() const { return remote_; }

  void start(TcpConnection::Handlers handlers) {
    handlers_ = std::move(handlers);
    if (state_ == State::cut_off) report_cut_off();
    wake(wire_.clock().now());
  }

  void send(std::string_view bytes) {
    if (!live() || bytes.empty()) return;
    const auto peer = peer_.lock();
    if (unsent_.size() + (peer ? peer->unread_ : 0) + bytes.size() > TcpConnection::most_unsent) {
      cut_off();
    } else if (state_ == State::opening) {
      unsent_ += bytes;
    } else {
      wire_.record_stream(local_, remote_, bytes);
      if (peer) peer->expect_data(bytes);
    }
  }

  void close() {
    state_ = State::closed;
    if (const auto peer = std::exchange(peer_, {}).lock()) peer->expect(Kind::end);
  }

  void refuse() { expect(Kind::end); }

  std::shared_ptr<StreamEnd> accept() {
    auto accepted = std::make_shared<StreamEnd>(wire_, remote_, local_);
    accepted->state_ = State::open;
    accepted->peer_ = weak_from_this();
    peer_ = accepted;
    expect(Kind::established);
    return accepted;
  }

 private:
  enum class State : std::uint8_t { opening, open, cut_off, closed };
  enum class Kind : std::uint8_t { established, data, end };
  struct Segment {
    Instant due;
    Kind kind;
    std::string bytes;
  };

  void cut_off() {
    close();
    state_ = State::cut_off;
    report_cut_off();
  }

  // Not carried by the wire: this end learns of it even in a black hole.
  void report_cut_off() {
    wire_.post([weak = weak_from_this()] {
      const auto self = weak.lock();
      if (self && self->handlers_ && self->state_ == State::cut_off) self->deliver({.kind = Kind::end});
    });
  }

  bool live() const { return state_ == State::opening || state_ == State::open; }

  void expect_data(std::string_view bytes) {
    const std::size_t limit = wire_.conditions().segment_size;
    const std::size_t step = limit == 0 ? bytes.size() : limit;
    for (std::size_t at = 0; at < bytes.size(); at += step) expect(Kind::data, bytes.substr(at, step));
  }

  void expect(Kind kind, std::string_view bytes = {}) {
    unread_ += bytes.size();
    inbox_.push_back({wire_.arrival(), kind, std::string(bytes)});
    if (inbox_.size() == 1) wake(inbox_.front().due);
  }

  void wake(Instant time) {
    wire_.carry_reliably(remote_, local_, time, [weak = weak_from_this()] {
      if (const auto self = weak.lock()) self->deliver_next();
    });
  }

  void deliver_next() {
    const Instant now = wire_.clock().now();
    if (!handlers_ || !live() || inbox_.empty() || inbox_.front().due > now) return;
    const Segment segment = std::move(inbox_.front());
    inbox_.pop_front();
    unread_ -= segment.bytes.size();
    if (!inbox_.empty()) wake(std::max(now, inbox_.front().due));
    deliver(segment);
  }

  void deliver(const Segment& segment) {
    switch (segment.kind) {
      case Kind::established:
        state_ = State::open;
        send(std::exchange(unsent_, {}));
        if (handlers_->connected) handlers_->connected();
        break;
      case Kind::data:
        handlers_->received(segment.bytes);
        break;
      case Kind::end:
        close();
        handlers_->closed();
        break;
    }
  }

  Wire& wire_;
  Address local_;
  Address remote_;
  State state_ = State::opening;
  std::optional<TcpConnection::Handlers> handlers_;
  std::weak_ptr<StreamEnd> peer_;
  std::string unsent_;
  std::deque<Segment> inbox_;
  std::size_t unread_ = 0;
};

class SimulatedConnection final : public TcpConnection {
 public:
  SimulatedConnection(TcpPorts& ports, std::shared_ptr<StreamEnd> end) : ports_(ports), end_(std::move(end)) {
    ++ports_.connections;
  }
  ~SimulatedConnection() override {
    end_->close();
    --ports_.connections;
  }

  Address local() const override { return end_->local(); }
  Address remote() const override { return end_->remote(); }
  void start(Handlers handlers) override { end_->start(std::move(handlers)); }
  void send(std::string_view bytes) override { end_->send(bytes); }

 private:
  TcpPorts& ports_;
  std::shared_ptr<StreamEnd> end_;
};

}  // namespace

std::unique_ptr<TcpConnection> connect_simulated(Wire& wire, TcpPorts& ports, const Host& local,
                                                 const Address& remote) {
  const Address from = source_address(ports.listeners.free_address(local), remote);
  auto end = std::make_shared<StreamEnd>(wire, from, remote);
  wire.carry_reliably(from, remote, wire.arrival(), [&ports, weak = std::weak_ptr(end)] {
    auto caller = weak.lock();
    if (!caller) return;
    const auto acceptor = ports.listeners.find(caller->remote());
    if (!acceptor || caller->local().host.family() != caller->remote().host.family()) return caller->refuse();
    (*acceptor)(std::make_unique<SimulatedConnection>(ports, std::exchange(caller, nullptr)->accept()));
  });
  return std::make_unique<SimulatedConnection>(ports, std::move(end));
}

}  // namespace mcptt::test
