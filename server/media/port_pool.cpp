#include "server/media/port_pool.hpp"

namespace mcptt::server {

void PortPool::add(SocketGroup& sockets, const Address& rtp) {
  entries_.push_back({this, &sockets, rtp});
  free_.push_back(&entries_.back());
}

PortGroup PortPool::reserve() {
  Entry* entry = nullptr;
  if (free_.empty()) {
    entry = &entries_[next_shared_++ % entries_.size()];
  } else {
    entry = free_.front();
    free_.pop_front();
  }
  return share(*entry, {});
}

PortGroup PortPool::share(Entry& entry, const StandingPlace& session) {
  ++entry.legs;
  ++legs_;
  return {entry, session};
}

void PortPool::release(Entry& entry) {
  --legs_;
  if (--entry.legs == 0) free_.push_back(&entry);
}

}  // namespace mcptt::server
