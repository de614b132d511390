#include "server/media/standing_channels.hpp"

#include <utility>

#include "server/media/worker_link.hpp"
#include "stack/media/rtcp.hpp"

namespace mcptt::server {
namespace {

using media::SessionControlMessage;

// The standard's Acknowledgement does not say what it answers, so a late one passes for the next message's.
// Our client's repeats the call's identity, and the media streams of a Connect.
bool acknowledges(const SessionControlMessage& answer, const SessionControlMessage& message) {
  return answer.type == SessionControlMessage::Type::acknowledgement &&
         (answer.call.empty() || (answer.call == message.call && answer.streams == message.streams));
}

}  // namespace

StandingChannels::StandingChannels(WorkerLink& worker, WorkerTally& tally, SocketGroup& sockets)
    : worker_(worker),
      tally_(tally),
      channels_(sockets, [this](Channel channel, std::string_view datagram, bool redirected) {
        receive(channel, datagram, redirected);
      }) {}

void StandingChannels::declare(const LegDescription& description) {
  if (channels_.declare(description)) repeat_floor_state();
}

// A client that has not had its Connect has discarded the floor packets so far, so each Connect brings the
// floor's state with it.
void StandingChannels::announce(const SessionControlMessage& message, Acknowledged acknowledged) {
  acknowledged_ = std::move(acknowledged);
  unacknowledged_ = std::make_unique<SessionControlMessage>(message);
  channels_[Channel::control].send(media::write_session_control(message));
  if (message.type != SessionControlMessage::Type::connect) return late_.on_disconnect_sent(now());
  announced_ = true;
  repeat_floor_state();
}

void StandingChannels::connect_without_packet() {
  announced_ = true;
  late_.on_call_confirmed(now());
}

void StandingChannels::end_call() {
  if (std::exchange(announced_, false)) late_.on_call_ended(now());
  call_ = {};
  unacknowledged_.reset();
}

void StandingChannels::send(std::uint64_t call, Channel channel, std::string_view datagram) {
  const bool open = announced_ && call_.worker != nullptr && call_.id == call;
  const bool sent = open && channels_[channel].send(datagram);
  if (channel != Channel::control) tally_.count_relayed(sent);
}

void StandingChannels::receive(Channel channel, std::string_view datagram, bool redirected) {
  if (channel == Channel::control && unacknowledged_) take_acknowledgement(datagram);
  if (is_of_this_call(datagram)) return pass_to_call(channel, datagram, redirected);
  if (!media::is_rtcp(datagram)) tally_.drop(DropReason::no_call);
}

void StandingChannels::take_acknowledgement(std::string_view datagram) {
  for (const auto& message : media::read_session_control(datagram)) {
    if (!acknowledges(message, *unacknowledged_)) continue;
    if (std::exchange(unacknowledged_, nullptr)->type == SessionControlMessage::Type::disconnect) {
      late_.on_disconnect_acknowledged(now());
    } else if (message.reason == media::ReasonCode::accepted) {
      late_.on_call_confirmed(now());
    }
    return worker_.signalling().post([acknowledged = std::move(acknowledged_), reason = *message.reason] {
      if (const auto action = acknowledged.lock()) (*action)(reason);
    });
  }
}

bool StandingChannels::is_of_this_call(std::string_view datagram) {
  if (!announced_ || call_.worker == nullptr || !late_.admits(now())) return false;
  return media::is_rtcp(datagram) || late_.admits_speech(datagram, now());
}

Instant StandingChannels::now() const { return worker_.loop().clock().now(); }

void StandingChannels::pass_to_call(Channel channel, std::string_view datagram, bool redirected) {
  if (call_.worker == nullptr) return;
  const auto deliver = [call = call_, channel, redirected](MediaWorker& worker, std::string_view packet) {
    if (auto* relay = worker.find_call(call.id)) relay->receive(call.side, channel, packet, redirected);
  };
  if (!call_.worker->pass(worker_.loop(), datagram, deliver)) tally_.drop(DropReason::overload);
}

}  // namespace mcptt::server
