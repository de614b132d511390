#pragma once

#include "stack/base/log.hpp"
#include "stack/base/loop.hpp"

namespace boost::asio {
class io_context;
}

namespace mcptt::net {

// The loop on real sockets and the machine's clocks. It must outlive its sockets. An exception that escapes a
// handler, a task or a timer is logged, and the loop carries on.
class EventLoop final : public Loop {
 public:
  // A timer may fire up to `timer_slack` late, so that many timers share one wake-up.
  explicit EventLoop(Log& log, Duration timer_slack = {});
  ~EventLoop() override;

  // Returns after stop(), and may then be called again.
  void run();
  // From any thread, also before run().
  void stop();
  // Runs `action` on this loop at each SIGINT and SIGTERM.
  void on_termination_signal(std::function<void()> action);
  // The same for SIGHUP.
  void on_hangup_signal(std::function<void()> action);

  Clock& clock() override;
  Random& random() override;
  void post(std::function<void()> task) override;
  // The socket's dropped() may be called from any thread.
  Result<std::unique_ptr<UdpSocket>> open_udp(const Address& local, UdpSocket::Receiver receiver,
                                              std::size_t receive_buffer) override;
  Result<std::unique_ptr<TcpListener>> listen_tcp(const Address& local,
                                                  TcpListener::Acceptor acceptor) override;
  std::unique_ptr<TcpConnection> connect_tcp(const Host& local, const Address& remote) override;
  std::unique_ptr<Resolver> open_resolver(const std::vector<Address>& name_servers) override;

  // For libraries built on Asio. Their handlers reach protocol code through post(), which sets the clock.
  boost::asio::io_context& context();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace mcptt::net
