#pragma once

#include <functional>
#include <memory>
#include <string_view>

#include "stack/base/address.hpp"
#include "stack/base/clock.hpp"
#include "stack/base/random.hpp"
#include "stack/base/resolver.hpp"
#include "stack/base/result.hpp"

// All that protocol code knows of the outside world. stack/net provides it on real sockets, and
// tests/simulation on virtual time.
//
// Three rules hold for both. A handler is called from the loop, never from inside a call to these classes.
// Destroying an object closes it, and none of its handlers is called afterwards. A handler may destroy any
// of these objects, its own included.
namespace mcptt {

class UdpSocket {
 public:
  using Receiver = std::function<void(const Address& from, std::string_view datagram)>;

  virtual ~UdpSocket() = default;
  virtual Address local() const = 0;
  // Never waits: a datagram that the system cannot take is lost.
  virtual void send(const Address& to, std::string_view datagram) = 0;
  // Datagrams lost so far because the receive buffer was full.
  virtual std::uint64_t dropped() const = 0;
  // Sends with this code point (RFC 2474), from 0 to 63. Only a real network has a use for it.
  virtual void mark(std::uint8_t /*dscp*/) {}
};

class TcpConnection {
 public:
  struct Handlers {
    std::function<void()> connected;  // for a connection that we opened; may be empty
    std::function<void(std::string_view bytes)> received;
    std::function<void()> closed;  // refused, reset, ended by the peer, or the peer does not read
  };
  // A peer that leaves this much unread is cut off.
  static constexpr std::size_t most_unsent = std::size_t{1} << 20U;

  virtual ~TcpConnection() = default;
  virtual Address local() const = 0;
  virtual Address remote() const = 0;
  // Nothing is delivered before this.
  virtual void start(Handlers handlers) = 0;
  // Never waits: bytes are queued, also while the connection is still being opened.
  virtual void send(std::string_view bytes) = 0;
  // As UdpSocket::mark().
  virtual void mark(std::uint8_t /*dscp*/) {}
};

class TcpListener {
 public:
  using Acceptor = std::function<void(std::unique_ptr<TcpConnection>)>;

  virtual ~TcpListener() = default;
  virtual Address local() const = 0;
  // For the connections that it takes from now on, their handshakes included.
  virtual void mark(std::uint8_t /*dscp*/) {}
};

// One thread's events. Only post() may be called from another thread while the loop runs.
class Loop {
 public:
  virtual ~Loop() = default;

  virtual Clock& clock() = 0;
  virtual Random& random() = 0;
  // Runs `task` on this loop, later, in the order of posting.
  virtual void post(std::function<void()> task) = 0;

  // Port 0 takes any free port. A `receive_buffer` of 0 octets leaves the system's size.
  virtual Result<std::unique_ptr<UdpSocket>> open_udp(const Address& local, UdpSocket::Receiver receiver,
                                                      std::size_t receive_buffer) = 0;
  virtual Result<std::unique_ptr<TcpListener>> listen_tcp(const Address& local,
                                                          TcpListener::Acceptor acceptor) = 0;
  // A failure is reported through Handlers::closed.
  virtual std::unique_ptr<TcpConnection> connect_tcp(const Host& local, const Address& remote) = 0;
  // With no `name_servers`, it asks the machine's. Null on a loop that has no DNS.
  virtual std::unique_ptr<Resolver> open_resolver(const std::vector<Address>& /*name_servers*/) {
    return nullptr;
  }
};

}  // namespace mcptt
