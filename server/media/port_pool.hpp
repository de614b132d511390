#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "stack/base/address.hpp"

namespace mcptt::server {

class PortGroup;
struct SocketGroup;
class WorkerLink;

// Where a pre-established session's channels are.
struct StandingPlace {
  WorkerLink* worker = nullptr;  // null for none
  std::uint64_t id = 0;
};

// A port group is an even port for RTP, then one for RTCP and one for floor control.
inline Address rtcp_beside(const Address& rtp) {
  return {rtp.host, static_cast<std::uint16_t>(rtp.port + 1)};
}
inline Address control_beside(const Address& rtp) { return rtcp_beside(rtcp_beside(rtp)); }

// The signalling loop's account of one worker's port groups in one address family.
class PortPool {
 public:
  struct Entry {
    PortPool* pool;
    SocketGroup* sockets;  // the worker's: only handed back to it
    Address rtp;           // as SDP names it
    std::size_t legs = 0;
    std::vector<Address> servers;  // those legs that lead to other servers, by their RTP addresses
  };

  PortPool() = default;
  PortPool(const PortPool&) = delete;
  PortPool& operator=(const PortPool&) = delete;

  void add(SocketGroup& sockets, const Address& rtp);
  bool empty() const { return entries_.empty(); }
  std::size_t legs() const { return legs_; }

  // The group that has been free longest; when none is free, each in turn. The pool must not be empty.
  PortGroup reserve();
  // Another server shares its ports too, so two calls with it must differ in the pair of groups. Nothing when
  // every group has a leg to `server` already.
  std::optional<PortGroup> reserve_towards(const Address& server);
  // The group of a pre-established session, for a call in it.
  PortGroup share(Entry& entry, const StandingPlace& session);
  void release(Entry& entry);

 private:
  std::deque<Entry> entries_;
  std::deque<Entry*> free_;
  std::size_t next_shared_ = 0;
  std::size_t legs_ = 0;
};

// One leg's reservation of three neighbouring ports, to be kept for as long as the leg lives.
class PortGroup {
 public:
  // For a worker.
  struct Place {
    SocketGroup* sockets;
    StandingPlace session;
  };

  Place place() const { return {entry_->sockets, session_}; }
  Address rtp() const { return entry_->rtp; }
  Address rtcp() const { return rtcp_beside(rtp()); }
  Address control() const { return control_beside(rtp()); }
  // The leg leads to another server's port. False when another leg of this group does.
  bool pair_with(const Address& server);

 private:
  friend class MediaCall;
  friend class PortPool;
  struct Release {
    void operator()(PortPool::Entry* entry) const;
    std::unique_ptr<Address> server;
  };

  PortGroup(PortPool::Entry& entry, const StandingPlace& session) : entry_(&entry), session_(session) {}

  std::unique_ptr<PortPool::Entry, Release> entry_;
  StandingPlace session_;
};

}  // namespace mcptt::server
