#include "server/media/control_tap.hpp"

namespace mcptt::server {

void ControlTap::take(ControlDatagram datagram) {
  constexpr std::size_t most_octets_waiting = std::size_t{256} * 1024;
  if (octets_waiting_ >= most_octets_waiting) {
    ++*lost_;
    return;
  }
  const std::size_t size = sizeof datagram + datagram.label.size() + datagram.bytes.size();
  octets_waiting_ += size;
  signalling_.post([tap = weak_from_this(), size, datagram = std::move(datagram)] {
    const auto alive = tap.lock();
    if (!alive) return;
    alive->octets_waiting_ -= size;
    alive->receiver_(datagram);
  });
}

}  // namespace mcptt::server
