#pragma once

#include <functional>
#include <memory>

#include "server/media/late_packets.hpp"
#include "server/media/party_channels.hpp"
#include "stack/media/session_control.hpp"

namespace mcptt::server {

class WorkerLink;

// A pre-established session's media on its worker. Between calls it keeps what it has learnt of the client's
// addresses, and passes nothing on.
class StandingChannels {
 public:
  // To be locked on the signalling loop only.
  using Acknowledged = std::weak_ptr<std::function<void(media::ReasonCode)>>;

  // The call that uses the session. Its other party's session may be on another worker, and then so may it.
  struct Call {
    WorkerLink* worker = nullptr;
    std::uint64_t id = 0;
    media::Side side{};
  };

  StandingChannels(WorkerLink& worker, WorkerTally& tally, SocketGroup& sockets);

  void declare(const LegDescription& description);
  PartyChannels& channels() { return channels_; }

  void attach(const Call& call) { call_ = call; }
  // The call's packets flow once the client has been told of the call: by a Connect, or by an INVITE.
  void announce(const media::SessionControlMessage& message, Acknowledged acknowledged);
  void connect_without_packet();
  void end_call();

  void send(std::uint64_t call, Channel channel, std::string_view datagram);

 private:
  void receive(Channel channel, std::string_view datagram, bool redirected);
  void take_acknowledgement(std::string_view datagram);
  bool is_of_this_call(std::string_view datagram);
  Instant now() const;
  void pass_to_call(Channel channel, std::string_view datagram, bool redirected);
  void repeat_floor_state() { pass_to_call(Channel::control, {}, true); }

  WorkerLink& worker_;
  WorkerTally& tally_;
  PartyChannels channels_;
  Call call_;
  bool announced_ = false;  // the client has been told of a call
  std::unique_ptr<media::SessionControlMessage> unacknowledged_;
  LatePackets late_;
  Acknowledged acknowledged_;
};

}  // namespace mcptt::server
