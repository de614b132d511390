#include "benchmarks/sessions/device_loop.hpp"

#include <fmt/core.h>

#include <list>
#include <utility>

#include "stack/bodies/sdp.hpp"

namespace mcptt::bench {
namespace {

// The INVITE's body is SDP alone, and Content-Length is its last header.
std::string with_ice(std::string_view invite, Random& random) {
  auto offer = bodies::read_sdp(invite.substr(invite.find("\r\n\r\n") + 4)).value();
  offer.ice = {random.token(), random.token() + random.token()};
  const std::string body = bodies::write_sdp(offer);
  return fmt::format("{}Content-Length: {}\r\n\r\n{}", invite.substr(0, invite.find("Content-Length:")),
                     body.size(), body);
}

}  // namespace

class DeviceLoop::Socket final : public UdpSocket {
 public:
  Socket(DeviceLoop& loop, const Address& local, Receiver receiver)
      : loop_(loop), local_(local), receiver_(std::move(receiver)) {
    loop_.sockets_.push_back(this);
  }
  ~Socket() override { std::erase(loop_.sockets_, this); }

  Result<> open() {
    const auto receive = [this](const Address& from, std::string_view datagram) {
      after_delay([receiver = receiver_, from, text = std::string(datagram)] { receiver(from, text); });
    };
    auto opened = loop_.real_.open_udp(local_, receive, 0);
    if (!opened) return fail(opened);
    real_ = std::move(*opened);
    return {};
  }
  void close() { real_.reset(); }

  Address local() const override { return local_; }
  std::uint64_t dropped() const override { return real_ ? real_->dropped() : 0; }

  void send(const Address& to, std::string_view datagram) override {
    const bool adds_ice = loop_.link_.offers_ice && datagram.starts_with("INVITE");
    after_delay([this, to, text = adds_ice ? with_ice(datagram, loop_.random()) : std::string(datagram)] {
      if (real_) return real_->send(to, text);
      if (!std::exchange(has_sent_asleep_, true) && open()) real_->send(to, text);
      close();
    });
  }

 private:
  void after_delay(const std::function<void()>& action) {
    if (loop_.link_.delay == 0s) return action();
    under_way_.emplace_back(loop_.clock()).start(loop_.link_.delay, [this, action] {
      under_way_.pop_front();
      action();
    });
  }

  DeviceLoop& loop_;
  Address local_;
  Receiver receiver_;
  std::unique_ptr<UdpSocket> real_;
  bool has_sent_asleep_ = false;
  std::list<Timer> under_way_;
};

void DeviceLoop::sleep() {
  for (Socket* socket : sockets_) socket->close();
}

Result<> DeviceLoop::wake() {
  for (Socket* socket : sockets_) {
    if (auto opened = socket->open(); !opened) return opened;
  }
  return {};
}

Result<std::unique_ptr<UdpSocket>> DeviceLoop::open_udp(const Address& local, UdpSocket::Receiver receiver,
                                                        std::size_t /*receive_buffer*/) {
  auto socket = std::make_unique<Socket>(*this, local, std::move(receiver));
  if (const auto opened = socket->open(); !opened) return fail(opened);
  return socket;
}

}  // namespace mcptt::bench
