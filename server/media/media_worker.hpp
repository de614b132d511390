#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <unordered_map>

#include "server/media/call_relay.hpp"
#include "server/media/ice_agent.hpp"
#include "server/media/shared_port.hpp"
#include "server/media/standing_channels.hpp"
#include "server/media/worker_tally.hpp"

namespace mcptt::server {

// The sockets, calls and pre-established sessions of one loop. Once that runs, other threads may only read
// the tally.
class MediaWorker {
 public:
  MediaWorker(Loop& loop, const OwnMediaAddresses& own) : loop_(loop), own_(own) {}

  // All three sockets, or none.
  Result<SocketGroup*> open_group(const Address& rtp);

  void start_call(std::uint64_t id, CallRelay::Setup&& setup);
  CallRelay& call(std::uint64_t id) { return calls_.at(id); }
  void end_call(std::uint64_t id);
  // Null for one that has ended, as it may have for a packet from another worker.
  CallRelay* find_call(std::uint64_t id);

  void open_session(const StandingPlace& place, SocketGroup& sockets);
  StandingChannels* find_session(std::uint64_t id);
  void close_session(std::uint64_t id);
  IceAgent& ice() { return ice_; }

  ControlTaps& taps() { return taps_; }
  const WorkerTally& tally() const { return tally_; }

 private:
  using Check = bool (*)(std::string_view datagram);

  Result<> open(SharedPort& port, const Address& address, Check is_well_formed);
  void count_socket_drops();

  Loop& loop_;
  const OwnMediaAddresses& own_;
  WorkerTally tally_;
  ControlTaps taps_;
  std::deque<SocketGroup> groups_;
  std::unordered_map<std::uint64_t, CallRelay> calls_;
  std::unordered_map<std::uint64_t, StandingChannels> sessions_;
  IceAgent ice_;
  Timer socket_drops_due_{loop_.clock()};
};

}  // namespace mcptt::server
