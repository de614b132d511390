#pragma once

#include <memory>
#include <vector>

#include "stack/base/loop.hpp"
#include "tests/simulation/name_server.hpp"
#include "tests/simulation/wire.hpp"

namespace mcptt::test {

// Hosts on virtual time, which starts at 2026-01-01T10:00:00Z. Nothing happens except inside advance() and
// settle(), and the same seed gives the same run. It must outlive every socket.
class Network {
 public:
  explicit Network(std::uint64_t seed = 1);
  Network(const Network&) = delete;
  Network& operator=(const Network&) = delete;
  ~Network();

  // A loop with random numbers of its own. Its sockets may bind any address.
  Loop& add_host();
  // Shared by all hosts. Move it with advance(), which also delivers.
  Clock& clock() { return wire_.clock(); }

  NameServer& dns();

  void advance(Duration duration) { wire_.advance(duration); }
  // Runs all that is due now, and all that this causes, without moving the time.
  void settle() { advance(Duration::zero()); }

  void set_conditions(const Conditions& conditions) { wire_.set_conditions(conditions); }
  // Loses each datagram for which `filter` is true. It replaces the last filter; an empty one loses none.
  void drop_if(Wire::Filter filter) { wire_.drop_if(std::move(filter)); }
  // Nothing reaches or leaves `address` (with port 0, its whole host): datagrams are lost, and TCP hangs
  // until restore().
  void black_hole(const Address& address) { wire_.black_hole(address); }
  void restore(const Address& address) { wire_.restore(address); }

  // Delivers a datagram as if `from` had sent it, past the filter and the record. A filter may call it.
  void inject(const Address& from, const Address& to, std::string bytes);

  // Each datagram, and each send() on an established connection, in the order of sending.
  const std::vector<Packet>& packets() const { return wire_.packets(); }
  void forget_packets() { wire_.forget_packets(); }

  std::size_t open_udp_sockets() const;
  std::size_t open_listeners() const;
  std::size_t open_connections() const;  // each end counts

 private:
  struct Sockets;
  class HostLoop;

  // Declared before the wire, whose waiting tasks may own sockets.
  std::unique_ptr<Sockets> sockets_;
  std::vector<std::unique_ptr<Loop>> hosts_;
  Wire wire_;
};

}  // namespace mcptt::test
