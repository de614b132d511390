#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace mcptt {

enum class Family : std::uint8_t { v4, v6 };

// An IPv4 or IPv6 address. The default is 0.0.0.0.
class Host {
 public:
  Host() = default;
  // 4 or 16 octets in network order. An IPv4-mapped IPv6 address becomes the IPv4 address.
  explicit Host(std::span<const std::uint8_t> octets);
  // "192.0.2.1", "2001:db8::1" or "[2001:db8::1]"; never a name.
  static std::optional<Host> parse(std::string_view text);

  Family family() const { return family_; }
  std::span<const std::uint8_t> octets() const { return {octets_.data(), family_ == Family::v4 ? 4U : 16U}; }
  bool is_unspecified() const { return octets_ == decltype(octets_){}; }
  bool is_loopback() const;
  std::string to_string() const;  // without brackets

  auto operator<=>(const Host&) const = default;

 private:
  Family family_ = Family::v4;
  std::array<std::uint8_t, 16> octets_{};
};

struct Address {
  Host host;
  std::uint16_t port = 0;

  // "192.0.2.1:5060" or "[2001:db8::1]:5060"
  static std::optional<Address> parse(std::string_view text);
  std::string to_string() const;

  auto operator<=>(const Address&) const = default;
};

struct Subnet {
  Host base;
  unsigned prefix = 0;

  // "192.0.2.0/24", or one host
  static std::optional<Subnet> parse(std::string_view text);
  bool contains(const Host& host) const;
};

bool is_within(const Host& host, std::span<const Subnet> subnets);

}  // namespace mcptt

template <>
struct std::hash<mcptt::Address> {
  std::size_t operator()(const mcptt::Address& address) const noexcept;
};
