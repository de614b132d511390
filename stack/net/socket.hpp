#pragma once

#include <netinet/in.h>
#include <sys/socket.h>

#include <utility>

#include "stack/base/address.hpp"
#include "stack/base/result.hpp"

namespace mcptt::net {

// An Address as the system takes and gives it.
class SocketAddress {
 public:
  static constexpr socklen_t capacity = sizeof(sockaddr_in6);

  SocketAddress() = default;
  explicit SocketAddress(const Address& address);

  Address address() const;
  sockaddr* data() { return reinterpret_cast<sockaddr*>(&storage_); }
  socklen_t size() const { return storage_.sin6_family == AF_INET ? sizeof(sockaddr_in) : capacity; }

 private:
  sockaddr_in6 storage_{};  // or the smaller sockaddr_in
};

// Owns the descriptor of a non-blocking socket.
class Socket {
 public:
  Socket() = default;
  explicit Socket(int descriptor) : descriptor_(descriptor) {}
  Socket(Socket&& other) noexcept : descriptor_(other.release()) {}
  Socket& operator=(Socket&& other) noexcept;
  ~Socket();

  // `type` is SOCK_DGRAM or SOCK_STREAM.
  static Result<Socket> open(Family family, int type);
  static Result<Socket> bind_udp(const Address& local);
  static Result<Socket> listen_tcp(const Address& local);

  explicit operator bool() const { return descriptor_ >= 0; }
  int descriptor() const { return descriptor_; }
  int release() { return std::exchange(descriptor_, -1); }
  Address local() const;

  Result<> bind(const Address& local) const;
  // For TCP, success means that the attempt has begun.
  Result<> connect(const Address& remote) const;
  void mark(std::uint8_t dscp) const;
  template <class Value>
  bool set_option(int level, int name, const Value& value) const {
    return setsockopt(descriptor_, level, name, &value, sizeof value) == 0;
  }

 private:
  int descriptor_ = -1;
};

}  // namespace mcptt::net
