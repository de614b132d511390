#include "stack/sip/transport.hpp"

#include <fmt/core.h>

#include "stack/base/text.hpp"

namespace mcptt::sip {
namespace {

// Short, since a firewall that swallows the attempt holds up a call that could have gone by UDP.
constexpr Duration wait_to_connect = 4s;
constexpr Duration wait_for_message = 32s;
constexpr std::size_t most_expected_names = 4096;

}  // namespace

Transport::Transport(Loop& loop, Settings settings, User& user)
    : loop_(loop), settings_(std::move(settings)), user_(user) {}

Result<Address> Transport::listen(const ListenAddress& where) {
  const std::size_t index = listening_.size();
  if (where.protocol == Protocol::udp) {
    const auto receive = [this, index](const Address& from, std::string_view datagram) {
      receive_datagram({Protocol::udp, listening_[index].address, from}, datagram);
    };
    auto socket = loop_.open_udp(where.address, receive, settings_.receive_buffer);
    if (!socket) return fail(socket);
    if (settings_.dscp != 0) (*socket)->mark(settings_.dscp);
    listening_.push_back({where.protocol, (*socket)->local()});
    sockets_.emplace_back(listening_.back().address, std::move(*socket));
  } else {
    auto acceptor = loop_.listen_tcp(where.address, [this, index](std::unique_ptr<TcpConnection> socket) {
      accept(listening_[index], std::move(socket));
    });
    if (!acceptor) return fail(acceptor);
    if (settings_.dscp != 0) (*acceptor)->mark(settings_.dscp);
    listening_.push_back({where.protocol, (*acceptor)->local()});
    listeners_.push_back(std::move(*acceptor));
  }
  const ListenAddress& bound = listening_.back();
  for (const auto& [listener, host, port] : settings_.advertised) {
    if (listener == where)
      advertised_.emplace_back(bound, fmt::format("{}:{}", host, port.value_or(bound.address.port)));
  }
  return bound.address;
}

std::optional<Flow> Transport::open(const Address& remote, Protocol protocol) {
  if (!settings_.tls.allows(protocol, remote.host)) return std::nullopt;
  const auto local = origin(protocol, remote.host.family());
  if (!local) return std::nullopt;
  if (protocol == Protocol::udp) return Flow{protocol, *local, remote};

  const auto expected = protocol == Protocol::tls ? expected_names_.find(remote) : expected_names_.end();
  const std::string name = expected != expected_names_.end() ? expected->second : "";
  Way way{protocol, remote, name};
  if (const auto known = opened_by_us_.find(way); known != opened_by_us_.end()) return known->second;
  auto session = protocol == Protocol::tls ? settings_.tls.connect(remote, name) : std::nullopt;
  if (protocol == Protocol::tls && !session) return std::nullopt;
  auto socket = loop_.connect_tcp(local->host, remote);
  if (settings_.dscp != 0) socket->mark(settings_.dscp);
  Connection& connection = adopt(*local, remote, std::move(socket), std::move(session));
  close_after(connection, wait_to_connect);
  connection.way = opened_by_us_.emplace(std::move(way), connection.flow).first;
  return connection.flow;
}

void Transport::expect_name(const Address& remote, const std::string& name) {
  if (expected_names_.size() >= most_expected_names) expected_names_.clear();
  expected_names_[remote] = name;
}

std::string_view Transport::advertised(const Flow& flow) const {
  std::string_view found;
  for (const auto& [listener, text] : advertised_) {
    if (listener.address != flow.local) continue;
    if (listener.protocol == flow.protocol) return text;
    found = text;  // a connection that we opened without a TCP listener
  }
  return found;
}

bool Transport::is_open(const Flow& flow) const {
  return flow.protocol == Protocol::udp ? socket_at(flow.local) != nullptr
                                        : connections_.contains(flow.connection);
}

bool Transport::send(const Flow& flow, std::string_view text) {
  if (!is_open(flow)) return false;
  if (settings_.tap) settings_.tap(true, flow, text);
  if (watcher_ != nullptr) watcher_->on_sent(text, flow);
  if (flow.protocol == Protocol::udp) {
    socket_at(flow.local)->send(flow.remote, text);
  } else {
    connections_.at(flow.connection).socket->send(text);
  }
  return true;
}

std::uint64_t Transport::socket_drops() const {
  std::uint64_t drops = 0;
  for (const auto& [local, socket] : sockets_) drops += socket->dropped();
  return drops;
}

UdpSocket* Transport::socket_at(const Address& local) const {
  for (const auto& [address, socket] : sockets_) {
    if (address == local) return socket.get();
  }
  return nullptr;
}

std::optional<Address> Transport::listener(Protocol protocol, Family family) const {
  for (const auto& where : listening_) {
    if (where.protocol == protocol && where.address.host.family() == family) return where.address;
  }
  return std::nullopt;
}

std::optional<Address> Transport::origin(Protocol protocol, Family family) const {
  const auto own = listener(protocol, family);
  return own || protocol != Protocol::tcp ? own : listener(Protocol::udp, family);
}

void Transport::receive_datagram(const Flow& flow, std::string_view datagram) {
  if (trim(datagram).empty()) return;  // a keep-alive
  deliver(flow, datagram);
}

void Transport::accept(const ListenAddress& local, std::unique_ptr<TcpConnection> socket) {
  if (connections_.size() >= settings_.max_connections) return;
  const Address remote = socket->remote();
  auto session = local.protocol == Protocol::tls ? settings_.tls.accept(remote.host) : std::nullopt;
  if (local.protocol == Protocol::tls && !session) return;
  close_after(adopt(local.address, remote, std::move(socket), std::move(session)), wait_for_message);
}

Transport::Connection& Transport::adopt(const Address& local, const Address& remote,
                                        std::unique_ptr<TcpConnection> socket,
                                        std::optional<tls::Session> session) {
  // Random, so that a flow stored before a restart matches no connection after it.
  const std::uint64_t id = loop_.random().next() | 1U;
  Connection& connection = connections_.try_emplace(id, loop_.clock()).first->second;
  connection.flow = {session ? Protocol::tls : Protocol::tcp, local, remote, id};
  if (session)
    socket = tls::protect(std::move(socket), std::move(*session), loop_.clock(), settings_.tls.on_failure);
  connection.socket = std::move(socket);
  connection.socket->start({
      .connected = [&connection] { connection.deadline.stop(); },
      .received = [this, &connection](std::string_view bytes) { receive_stream(connection, bytes); },
      .closed = [this, &connection] { close(connection); },
  });
  return connection;
}

void Transport::receive_stream(Connection& connection, std::string_view bytes) {
  using Kind = Framer::Kind;
  connection.framer.feed(bytes);
  while (const auto frame = connection.framer.next()) {
    if (frame->kind == Kind::ping) {
      connection.socket->send("\r\n");
      continue;
    }
    connection.deadline.stop();
    std::optional<Defect> defect;
    if (frame->kind == Kind::without_length) defect = Defect{400, "Missing Content-Length"};
    if (frame->kind == Kind::too_large || frame->kind == Kind::endless_head) {
      defect = Defect{513, "Message Too Large"};
    }
    deliver(connection.flow, frame->text, std::move(defect));
    if (frame->kind == Kind::endless_head || frame->kind == Kind::bad_length) return close(connection);
  }
  if (connection.framer.inside_message() && !connection.deadline.running())
    close_after(connection, wait_for_message);
}

void Transport::deliver(const Flow& flow, std::string_view text, std::optional<Defect> defect) {
  if (settings_.tap) settings_.tap(false, flow, text);
  Parsed parsed = parse(text);
  if (defect) parsed.defect = std::move(defect);
  if (watcher_ != nullptr) watcher_->on_received(parsed.message, text, flow);
  user_.on_message(std::move(parsed), flow);
}

void Transport::close_after(Connection& connection, Duration delay) {
  connection.deadline.start(delay, [this, &connection] { close(connection); });
}

void Transport::close(Connection& connection) {
  const Flow flow = connection.flow;
  if (connection.way) opened_by_us_.erase(*connection.way);
  connections_.erase(flow.connection);
  user_.on_closed(flow);
}

}  // namespace mcptt::sip
