#include "server/media/port_pool.hpp"

#include <algorithm>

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

std::optional<PortGroup> PortPool::reserve_towards(const Address& server) {
  for (std::size_t tries = 0; tries < entries_.size(); ++tries) {
    if (PortGroup group = reserve(); group.pair_with(server)) return group;
  }
  return std::nullopt;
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

bool PortGroup::pair_with(const Address& server) {
  auto& servers = entry_->servers;
  if (std::find(servers.begin(), servers.end(), server) != servers.end()) return false;
  servers.push_back(server);
  entry_.get_deleter().server = std::make_unique<Address>(server);
  return true;
}

void PortGroup::Release::operator()(PortPool::Entry* entry) const {
  if (server) std::erase(entry->servers, *server);
  entry->pool->release(*entry);
}

}  // namespace mcptt::server
