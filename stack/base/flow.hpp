#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "stack/base/address.hpp"

namespace mcptt {

enum class Protocol : std::uint8_t { udp, tcp, tls };

std::string_view to_string(Protocol protocol);  // in lower case
std::optional<Protocol> parse_protocol(std::string_view text);

// Where SIP is received.
struct ListenAddress {
  Protocol protocol = Protocol::udp;
  Address address;

  // "udp:192.0.2.1:5060" or "tls:[2001:db8::1]:5060"
  static std::optional<ListenAddress> parse(std::string_view text);
  std::string to_string() const;

  bool operator==(const ListenAddress&) const = default;
};

// The way that a message came, and so a way back to its sender (RFC 5626 3.1).
struct Flow {
  Protocol protocol = Protocol::udp;
  Address local;  // the listener
  Address remote;
  // Tells a TCP connection from every other, also from a later one between the same ports. 0 for UDP.
  std::uint64_t connection = 0;

  bool operator==(const Flow&) const = default;
};

// Whether a SIP URI is sips: or has transport=tls, whatever its host.
bool asks_for_tls(std::string_view uri);

// Where to send a request when there is no flow yet.
struct NextHop {
  Address address;
  std::optional<Protocol> protocol;  // when not named, the size of the message decides (RFC 3261 18.1.1)

  // "sip:192.0.2.1:5080;transport=udp" or "sips:192.0.2.1". Nothing when the host is a name or the transport
  // is unknown.
  static std::optional<NextHop> parse(std::string_view uri);

  bool operator==(const NextHop&) const = default;
};

}  // namespace mcptt

template <>
struct std::hash<mcptt::Flow> {
  std::size_t operator()(const mcptt::Flow& flow) const noexcept {
    return std::hash<mcptt::Address>{}(flow.remote) ^ flow.connection;
  }
};
