#include "client/engine/call_media.hpp"

#include <utility>

#include "stack/media/rtcp.hpp"
#include "stack/media/session_control.hpp"

namespace mcptt::client {

CallMedia::CallMedia(Context& context, CallId call, std::shared_ptr<MediaSockets> sockets)
    : context_(context), call_(call), sockets_(std::move(sockets)) {
  sockets_->add_call(*this);
}

void CallMedia::set_key(const keys::SharedKey& pck, media::Side ours) {
  cipher_.emplace(pck, ours);
  // A receiver that misses the packets before the first wrap cannot work out the rollover counter (RFC
  // 3711 3.3.1).
  sockets_->source().next.sequence &= 0x3fffU;
}

void CallMedia::apply(const bodies::Sdp& local, const bodies::Sdp& remote) {
  const auto& ours = *local.speech;
  const auto& theirs = *remote.speech;
  sockets_->set_peers(remote);
  sending_ = bodies::sends(ours.direction) && bodies::receives(theirs.direction);
  receiving_ = bodies::receives(ours.direction);
  // Each side names the payload type that it wants to receive (RFC 3264 5.1).
  sockets_->source().next.payload_type = theirs.formats.front().payload_type;
  incoming_payload_type_ = ours.formats.front().payload_type;
  packing_ = ours.formats.front().octet_aligned() ? media::AmrWbPacking::octet_aligned
                                                  : media::AmrWbPacking::bandwidth_efficient;
}

void CallMedia::close() {
  floor_.reset();
  cipher_.reset();
  sockets_->remove_call(*this);
  if (heard_)
    sockets_->straggler() = {peer_, *heard_, context_.loop().clock().now() + media::longest_packet_delay};
}

void CallMedia::start_floor_control(const bodies::ControlStream& local, const bodies::ControlStream& remote) {
  using Implicit = media::FloorClient::ImplicitRequest;
  const std::uint32_t ssrc = sockets_->source().ssrc;
  const media::FloorClient::Settings settings{.timers = context_.settings().floor_timers,
                                              .queueing = local.queueing && remote.queueing,
                                              .floor_ssrc = remote.floor_ssrc.value_or(ssrc),
                                              .audio_ssrc = remote.ssrc.value_or(ssrc)};
  take_ssrc(settings.audio_ssrc);
  const auto send_packet = [this](std::string_view packet) {
    context_.trace(WireMessage::Channel::floor, true, packet);
    sockets_->send(Channel::control, packet);
  };
  const auto notify = [this](const media::FloorEvent& event) {
    if (std::holds_alternative<media::FloorGranted>(event)) new_burst_ = true;
    context_.tell(Floor{call_, event});
  };
  floor_.emplace(context_.loop().clock(), settings, media::FloorClient::Handlers{send_packet, notify});

  Implicit request = Implicit::none;
  if (local.implicit_request && remote.implicit_request) request = Implicit::accepted;
  if (local.implicit_request && remote.granted) request = Implicit::granted;
  floor_->start(request);
  for (const auto& [from, packet] : std::exchange(early_, {})) on_datagram(Channel::control, from, packet);
}

// The SSRC is part of SRTP's nonce. A server that chose it could make nonces repeat, by bringing one PCK to
// two devices of a user, or to one before and after a restart.
void CallMedia::take_ssrc(std::uint32_t servers_choice) {
  if (!context_.keys().requires_encryption()) sockets_->source().ssrc = servers_choice;
}

// In a pre-established session no packet counts as early, since it could be the last call's.
void CallMedia::on_datagram(Channel channel, const Address& from, std::string_view datagram) {
  constexpr std::size_t most_early_packets = 8;
  if (channel == Channel::control && !sockets_->peer(Channel::rtp) && early_.size() < most_early_packets)
    early_.emplace_back(from, datagram);
  if (from != sockets_->peer(channel)) return;
  if (channel == Channel::rtp) cipher_ ? receive_protected_speech(datagram) : receive_speech(datagram);
  if (channel == Channel::control && floor_) {
    context_.trace(WireMessage::Channel::floor, false, datagram);
    floor_->receive(datagram);
    take_ssrc(floor_->audio_ssrc());
  }
}

void CallMedia::receive_protected_speech(std::string_view datagram) {
  if (media::is_rtcp(datagram)) return;
  const auto clear = cipher_->unprotect(datagram);
  clear ? receive_speech(*clear) : void(++context_.keys().refused().speech_packets);
}

void CallMedia::receive_speech(std::string_view datagram) {
  const auto packet = media::read_rtp(datagram);
  if (!packet || packet->header.payload_type != incoming_payload_type_) return;
  context_.trace(WireMessage::Channel::speech, false, datagram);
  if (!receiving_ || is_from_last_call(packet->header.ssrc) || (floor_ && !floor_->admit_speech())) return;
  heard_ = packet->header.ssrc;
  if (auto frames = media::unpack_amr_wb(packet->payload, packing_)) {
    context_.tell(Speech{call_, packet->header, std::move(*frames)});
  }
}

// The same user may keep the same SSRC, and then nothing tells the two calls apart.
bool CallMedia::is_from_last_call(std::uint32_t ssrc) const {
  const auto& last = sockets_->straggler();
  return last && last->ssrc == ssrc && last->user != peer_ && context_.loop().clock().now() < last->until;
}

bool CallMedia::may_speak() const { return sending_ && (!floor_ || floor_->may_send_speech()); }

void CallMedia::speak(std::span<const media::AmrWbFrame> frames) {
  MediaSockets::Source& source = sockets_->source();
  media::RtpHeader& next = source.next;
  // The timestamp runs on through a pause, and the packet after it is marked (RFC 4867 4.1).
  const Instant now = context_.loop().clock().now();
  const Duration pause = now - source.spoken_until.value_or(now);
  next.marker = std::exchange(new_burst_, false) || pause > 100ms;
  if (next.marker && pause > 0s) {
    next.timestamp +=
        static_cast<std::uint32_t>(pause / media::amr_wb_frame_time) * media::amr_wb_frame_samples;
  }
  next.ssrc = source.ssrc;
  const std::string packet = media::write_rtp(next, media::pack_amr_wb(frames, packing_));
  context_.trace(WireMessage::Channel::speech, true, packet);
  if (const auto sent = cipher_ ? cipher_->protect(packet) : packet) sockets_->send(Channel::rtp, *sent);

  const auto count = static_cast<std::uint32_t>(frames.size());
  ++next.sequence;
  next.timestamp += count * media::amr_wb_frame_samples;
  source.spoken_until = now + count * media::amr_wb_frame_time;
}

}  // namespace mcptt::client
