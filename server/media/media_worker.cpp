#include "server/media/media_worker.hpp"

#include <utility>

#include "server/media/port_pool.hpp"
#include "stack/media/rtcp.hpp"
#include "stack/media/rtp.hpp"
#include "stack/media/stun.hpp"

namespace mcptt::server {
namespace {

// Only this loop may ask its sockets what they lost, and it asks only while packets come.
constexpr Duration socket_drops_period = 1s;

bool is_rtp_or_rtcp(std::string_view datagram) { return media::is_rtp(datagram) || media::is_rtcp(datagram); }

}  // namespace

Result<SocketGroup*> MediaWorker::open_group(const Address& rtp) {
  SocketGroup& group = groups_.emplace_back(loop_.clock(), own_, tally_, taps_);
  auto opened = open(group.rtp, rtp, is_rtp_or_rtcp);
  if (opened) opened = open(group.rtcp, rtcp_beside(rtp), media::is_rtcp);
  if (opened) opened = open(group.control, control_beside(rtp), media::is_rtcp);
  if (opened) return &group;

  groups_.pop_back();
  return fail(opened);
}

void MediaWorker::start_call(std::uint64_t id, CallRelay::Setup&& setup) {
  calls_.try_emplace(id, loop_, tally_, id, std::move(setup));
  tally_.calls.set(calls_.size());
}

void MediaWorker::end_call(std::uint64_t id) {
  calls_.erase(id);
  tally_.calls.set(calls_.size());
}

CallRelay* MediaWorker::find_call(std::uint64_t id) {
  const auto entry = calls_.find(id);
  return entry == calls_.end() ? nullptr : &entry->second;
}

void MediaWorker::open_session(const StandingPlace& place, SocketGroup& sockets) {
  sessions_.try_emplace(place.id, *place.worker, tally_, sockets);
}

StandingChannels* MediaWorker::find_session(std::uint64_t id) {
  const auto entry = sessions_.find(id);
  return entry == sessions_.end() ? nullptr : &entry->second;
}

void MediaWorker::close_session(std::uint64_t id) {
  ice_.forget(sessions_.at(id).channels());
  sessions_.erase(id);
}

Result<> MediaWorker::open(SharedPort& port, const Address& address, Check is_well_formed) {
  const auto receive = [this, &port, is_well_formed](const Address& from, std::string_view datagram) {
    if (!socket_drops_due_.running())
      socket_drops_due_.start(socket_drops_period, [this] { count_socket_drops(); });
    if (is_well_formed(datagram)) return port.deliver(from, datagram);
    if (!media::is_stun(datagram)) return tally_.drop(DropReason::malformed);
    if (!ice_.answer(port, from, datagram)) tally_.drop(DropReason::unknown_source);
  };
  auto socket = loop_.open_udp(address, receive, 0);
  if (!socket) return fail(socket);
  port.use(std::move(*socket));
  return {};
}

void MediaWorker::count_socket_drops() {
  std::uint64_t total = 0;
  for (const auto& group : groups_) {
    total += group.rtp.socket().dropped() + group.rtcp.socket().dropped() + group.control.socket().dropped();
  }
  tally_.socket_drops.set(total);
}

}  // namespace mcptt::server
