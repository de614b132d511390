#include "stack/base/address.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>

#include <algorithm>

#include "stack/base/text.hpp"

namespace mcptt {

Host::Host(std::span<const std::uint8_t> octets) {
  constexpr std::array<std::uint8_t, 12> mapped{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xff, 0xff};
  if (octets.size() == 16 && std::equal(mapped.begin(), mapped.end(), octets.begin()))
    octets = octets.last(4);
  family_ = octets.size() == 4 ? Family::v4 : Family::v6;
  std::copy_n(octets.begin(), std::min(octets.size(), octets_.size()), octets_.begin());
}

std::optional<Host> Host::parse(std::string_view text) {
  const bool v6 = text.find(':') != std::string_view::npos;
  if (v6 && text.starts_with('[') && text.ends_with(']')) text = text.substr(1, text.size() - 2);
  if (text.find('\0') != std::string_view::npos) return std::nullopt;
  std::array<std::uint8_t, 16> octets{};
  if (inet_pton(v6 ? AF_INET6 : AF_INET, std::string(text).c_str(), octets.data()) != 1) return std::nullopt;
  return Host(std::span(octets).first(v6 ? 16 : 4));
}

bool Host::is_loopback() const {
  constexpr decltype(octets_) v6_loopback{0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1};
  return family_ == Family::v4 ? octets_[0] == 127 : octets_ == v6_loopback;
}

std::string Host::to_string() const {
  // inet_ntop goes through sprintf, which shows in a profile of call set-up.
  if (family_ == Family::v4)
    return fmt::format("{}.{}.{}.{}", octets_[0], octets_[1], octets_[2], octets_[3]);
  std::array<char, INET6_ADDRSTRLEN> text{};
  inet_ntop(AF_INET6, octets_.data(), text.data(), text.size());
  return text.data();
}

std::optional<Address> Address::parse(std::string_view text) {
  const auto colon = text.rfind(':');
  if (colon == std::string_view::npos) return std::nullopt;
  const auto name = text.substr(0, colon);
  const auto host = Host::parse(name);
  const auto port = parse_number<std::uint16_t>(text.substr(colon + 1));
  if (!host || !port || (host->family() == Family::v6 && !name.starts_with('['))) return std::nullopt;
  return Address{*host, *port};
}

std::string Address::to_string() const {
  return host.family() == Family::v4 ? fmt::format("{}:{}", host.to_string(), port)
                                     : fmt::format("[{}]:{}", host.to_string(), port);
}

std::optional<Subnet> Subnet::parse(std::string_view text) {
  const auto [name, length] = cut(text, '/');
  const auto host = Host::parse(name);
  if (!host) return std::nullopt;
  const auto bits = static_cast<unsigned>(host->octets().size() * 8);
  const auto prefix = name.size() == text.size() ? bits : parse_number<unsigned>(length);
  if (!prefix || *prefix > bits) return std::nullopt;
  return Subnet{*host, *prefix};
}

bool Subnet::contains(const Host& host) const {
  if (host.family() != base.family()) return false;
  for (unsigned bit = 0; bit < prefix; bit += 8) {
    const unsigned mask = 0xff00U >> std::min(prefix - bit, 8U);
    if (((host.octets()[bit / 8] ^ base.octets()[bit / 8]) & mask) != 0) return false;
  }
  return true;
}

bool is_within(const Host& host, std::span<const Subnet> subnets) {
  return std::any_of(subnets.begin(), subnets.end(), [&](const Subnet& net) { return net.contains(host); });
}

}  // namespace mcptt

std::size_t std::hash<mcptt::Address>::operator()(const mcptt::Address& address) const noexcept {
  std::size_t value = address.port;
  for (const auto octet : address.host.octets()) value = value * 1099511628211U + octet;
  return value;
}
