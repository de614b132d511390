#include "stack/net/event_loop.hpp"

#include <csignal>

#include "stack/net/dispatcher.hpp"
#include "stack/net/receive_buffers.hpp"
#include "stack/net/system_random.hpp"
#include "stack/net/system_resolver.hpp"
#include "stack/net/tcp_connection.hpp"
#include "stack/net/tcp_listener.hpp"
#include "stack/net/udp_socket.hpp"

namespace mcptt::net {

struct EventLoop::Parts {
  Parts(Log& log, Duration timer_slack) : dispatcher(log, timer_slack) {}

  SystemRandom random;
  ReceiveBuffers buffers;
  Dispatcher dispatcher;
};

EventLoop::EventLoop(Log& log, Duration timer_slack) : parts_(std::make_unique<Parts>(log, timer_slack)) {}

EventLoop::~EventLoop() = default;

void EventLoop::run() { parts_->dispatcher.run(); }

void EventLoop::stop() { parts_->dispatcher.stop(); }

void EventLoop::on_termination_signal(std::function<void()> action) {
  parts_->dispatcher.on_signal(SIGINT, action);
  parts_->dispatcher.on_signal(SIGTERM, std::move(action));
}

void EventLoop::on_hangup_signal(std::function<void()> action) {
  parts_->dispatcher.on_signal(SIGHUP, std::move(action));
}

Clock& EventLoop::clock() { return parts_->dispatcher.clock(); }

Random& EventLoop::random() { return parts_->random; }

void EventLoop::post(std::function<void()> task) { parts_->dispatcher.post(std::move(task)); }

Result<std::unique_ptr<UdpSocket>> EventLoop::open_udp(const Address& local, UdpSocket::Receiver receiver,
                                                       std::size_t receive_buffer) {
  return open_udp_socket(parts_->dispatcher, parts_->buffers, local, std::move(receiver), receive_buffer);
}

Result<std::unique_ptr<TcpListener>> EventLoop::listen_tcp(const Address& local,
                                                           TcpListener::Acceptor acceptor) {
  return open_tcp_listener(parts_->dispatcher, parts_->buffers, local, std::move(acceptor));
}

std::unique_ptr<TcpConnection> EventLoop::connect_tcp(const Host& local, const Address& remote) {
  return open_connection(parts_->dispatcher, parts_->buffers, local, remote);
}

std::unique_ptr<Resolver> EventLoop::open_resolver(const std::vector<Address>& name_servers) {
  return open_system_resolver(*this, name_servers);
}

boost::asio::io_context& EventLoop::context() { return parts_->dispatcher.context(); }

}  // namespace mcptt::net
