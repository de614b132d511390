#pragma once

#include <map>
#include <memory>

#include "stack/base/address.hpp"
#include "stack/base/result.hpp"

namespace mcptt::test {

inline Host any_host(Family family) { return family == Family::v4 ? Host() : *Host::parse("::"); }

// As if one machine had every address: a socket bound to none sends from the host that it sends to.
inline Address source_address(const Address& local, const Address& to) {
  return {local.host.is_unspecified() ? to.host : local.host, local.port};
}

// The bound addresses of one protocol, each with the handler for what arrives there.
template <class Handler>
class PortTable {
 public:
  Result<Address> bind(Address address, Handler handler) {
    if (address.port == 0) address = free_address(address.host);
    if (in_use(address)) return fail("cannot bind " + address.to_string() + ": Address already in use");
    bound_[address.port][address.host] = std::make_shared<Handler>(std::move(handler));
    ++size_;
    return address;
  }

  void release(const Address& address) {
    // The handler may own other sockets, so it goes only when the table is in order again.
    const auto node = bound_[address.port].extract(address.host);
    --size_;
  }

  // Shared, so that a handler can close its own socket.
  std::shared_ptr<Handler> find(const Address& address) {
    const auto& hosts = bound_[address.port];
    auto found = hosts.find(address.host);
    if (found == hosts.end()) found = hosts.find(any_host(address.host.family()));
    return found == hosts.end() ? nullptr : found->second;
  }

  Address free_address(const Host& host) {
    for (unsigned tried = 0; tried < dynamic_ports; ++tried) {
      last_port_ = last_port_ == UINT16_MAX ? first_dynamic_port : last_port_ + 1;
      if (!in_use({host, last_port_})) break;
    }
    return {host, last_port_};
  }

  std::size_t size() const { return size_; }

 private:
  static constexpr std::uint16_t first_dynamic_port = 49152;  // RFC 6335 6
  static constexpr unsigned dynamic_ports = 65536 - first_dynamic_port;

  bool in_use(const Address& address) {
    if (!address.host.is_unspecified()) return find(address) != nullptr;
    const auto& hosts = bound_[address.port];
    const auto first = hosts.lower_bound(address.host);
    return first != hosts.end() && first->first.family() == address.host.family();
  }

  std::map<std::uint16_t, std::map<Host, std::shared_ptr<Handler>>> bound_;
  std::size_t size_ = 0;
  std::uint16_t last_port_ = UINT16_MAX;
};

}  // namespace mcptt::test
