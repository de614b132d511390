#include "stack/net/socket.hpp"

#include <unistd.h>

#include <bit>
#include <cerrno>
#include <cstring>
#include <system_error>

namespace mcptt::net {
namespace {

tl::unexpected<Error> cannot(std::string_view verb, const Address& address) {
  const std::string reason = std::system_category().message(errno);
  return fail("cannot " + std::string(verb) + " " + address.to_string() + ": " + reason);
}

}  // namespace

SocketAddress::SocketAddress(const Address& address) {
  const auto octets = address.host.octets();
  if (address.host.family() == Family::v6) {
    storage_.sin6_family = AF_INET6;
    storage_.sin6_port = htons(address.port);
    std::memcpy(&storage_.sin6_addr, octets.data(), sizeof storage_.sin6_addr);
  } else {
    sockaddr_in v4{.sin_family = AF_INET, .sin_port = htons(address.port)};
    std::memcpy(&v4.sin_addr, octets.data(), sizeof v4.sin_addr);
    std::memcpy(&storage_, &v4, sizeof v4);
  }
}

Address SocketAddress::address() const {
  if (storage_.sin6_family == AF_INET6) return {Host(storage_.sin6_addr.s6_addr), ntohs(storage_.sin6_port)};
  sockaddr_in v4{};
  std::memcpy(&v4, &storage_, sizeof v4);
  const auto octets = std::bit_cast<std::array<std::uint8_t, 4>>(v4.sin_addr);
  return {Host(octets), ntohs(v4.sin_port)};
}

Socket& Socket::operator=(Socket&& other) noexcept {
  const Socket old(std::exchange(descriptor_, other.release()));
  return *this;
}

Socket::~Socket() {
  if (descriptor_ >= 0) close(descriptor_);
}

Result<Socket> Socket::open(Family family, int type) {
  Socket socket(::socket(family == Family::v4 ? AF_INET : AF_INET6, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (!socket) return fail("cannot open a socket: " + std::system_category().message(errno));
  if (family == Family::v6) socket.set_option(IPPROTO_IPV6, IPV6_V6ONLY, 1);
  return socket;
}

Result<Socket> Socket::bind_udp(const Address& local) {
  auto socket = open(local.host.family(), SOCK_DGRAM);
  if (!socket) return socket;
  if (const auto bound = socket->bind(local); !bound) return fail(bound);
  return socket;
}

Result<Socket> Socket::listen_tcp(const Address& local) {
  auto socket = open(local.host.family(), SOCK_STREAM);
  if (!socket) return socket;
  socket->set_option(SOL_SOCKET, SO_REUSEADDR, 1);
  if (const auto bound = socket->bind(local); !bound) return fail(bound);
  if (listen(socket->descriptor(), SOMAXCONN) != 0) return cannot("listen on", local);
  return socket;
}

Address Socket::local() const {
  SocketAddress name;
  socklen_t size = SocketAddress::capacity;
  return getsockname(descriptor_, name.data(), &size) == 0 ? name.address() : Address{};
}

Result<> Socket::bind(const Address& local) const {
  SocketAddress name(local);
  if (::bind(descriptor_, name.data(), name.size()) != 0) return cannot("bind", local);
  return {};
}

// The two low bits of the octet are ECN's (RFC 3168 5).
void Socket::mark(std::uint8_t dscp) const {
  const int octet = dscp << 2U;
  if (local().host.family() == Family::v6) {
    set_option(IPPROTO_IPV6, IPV6_TCLASS, octet);
  } else {
    set_option(IPPROTO_IP, IP_TOS, octet);
  }
}

Result<> Socket::connect(const Address& remote) const {
  SocketAddress name(remote);
  if (::connect(descriptor_, name.data(), name.size()) != 0 && errno != EINPROGRESS)
    return cannot("reach", remote);
  return {};
}

}  // namespace mcptt::net
