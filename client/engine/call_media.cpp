#include "client/engine/call_media.hpp"

#include <utility>

#include "stack/media/rtcp.hpp"

namespace mcptt::client {

CallMedia::CallMedia(Context& context, CallId call)
    : context_(context),
      call_(call),
      ssrc_(context.loop().random().next32()),
      keep_alive_(context.loop().clock()) {
  next_.sequence = static_cast<std::uint16_t>(context.loop().random().next());
  next_.timestamp = context.loop().random().next32();
}

Result<std::unique_ptr<CallMedia>> CallMedia::open(Context& context, CallId call) {
  constexpr unsigned attempts = 64;
  constexpr unsigned first_dynamic_port = 49152;
  auto media = std::make_unique<CallMedia>(context, call);
  // RTP takes an even port and RTCP the next (RFC 3550 11), which the system's own choice would not give.
  for (unsigned attempt = 0; attempt < attempts; ++attempt) {
    const unsigned port = first_dynamic_port + context.loop().random().next32() % 4096 * 4;
    if (media->bind(static_cast<std::uint16_t>(port))) return media;
  }
  return fail("no media ports are free on " + context.settings().local.host.to_string());
}

bool CallMedia::bind(std::uint16_t first_port) {
  for (const Channel channel : {rtp, rtcp, control}) {
    const Address local{context_.settings().local.host, static_cast<std::uint16_t>(first_port + channel)};
    auto socket = context_.loop().open_udp(
        local,
        [this, channel](const Address& from, std::string_view datagram) { receive(channel, from, datagram); },
        0);
    if (!socket) return false;
    sockets_.at(channel) = std::move(*socket);
  }
  return true;
}

void CallMedia::apply(const bodies::Sdp& local, const bodies::Sdp& remote) {
  const auto& ours = *local.speech;
  const auto& theirs = *remote.speech;
  peers_[rtp] = theirs.rtp;
  peers_[rtcp] = theirs.rtcp;
  sending_ = bodies::sends(ours.direction) && bodies::receives(theirs.direction);
  receiving_ = bodies::receives(ours.direction);
  // Each side names the payload type that it wants to receive (RFC 3264 5.1).
  next_.payload_type = theirs.formats.front().payload_type;
  incoming_payload_type_ = ours.formats.front().payload_type;
  packing_ = ours.formats.front().octet_aligned() ? media::AmrWbPacking::octet_aligned
                                                  : media::AmrWbPacking::bandwidth_efficient;
  if (local.control && remote.control) peers_[control] = remote.control->address;
}

void CallMedia::close() {
  floor_.reset();
  keep_alive_.stop();
  sockets_ = {};
}

void CallMedia::start_floor_control(const bodies::ControlStream& local, const bodies::ControlStream& remote) {
  using Implicit = media::FloorClient::ImplicitRequest;
  const media::FloorClient::Settings settings{.timers = context_.settings().floor_timers,
                                              .queueing = local.queueing && remote.queueing,
                                              .floor_ssrc = remote.floor_ssrc.value_or(ssrc_),
                                              .audio_ssrc = remote.ssrc.value_or(ssrc_)};
  const auto send_packet = [this](std::string_view packet) {
    context_.trace(WireMessage::Channel::floor, true, packet);
    send(control, packet);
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
  for (const auto& [from, packet] : std::exchange(early_, {})) receive(control, from, packet);
}

void CallMedia::receive(Channel channel, const Address& from, std::string_view datagram) {
  constexpr std::size_t most_early_packets = 8;
  if (channel == control && !peers_[rtp] && early_.size() < most_early_packets)
    early_.emplace_back(from, datagram);
  if (from != peers_.at(channel)) return;
  if (channel == rtp) receive_speech(datagram);
  if (channel == control && floor_) {
    context_.trace(WireMessage::Channel::floor, false, datagram);
    floor_->receive(datagram);
  }
}

void CallMedia::receive_speech(std::string_view datagram) {
  const auto packet = media::read_rtp(datagram);
  if (!packet || packet->header.payload_type != incoming_payload_type_) return;
  context_.trace(WireMessage::Channel::speech, false, datagram);
  if (!receiving_ || (floor_ && !floor_->admit_speech())) return;
  if (auto frames = media::unpack_amr_wb(packet->payload, packing_)) {
    context_.tell(Speech{call_, packet->header, std::move(*frames)});
  }
}

bool CallMedia::may_speak() const { return sending_ && (!floor_ || floor_->may_send_speech()); }

void CallMedia::speak(std::span<const media::AmrWbFrame> frames) {
  // The timestamp runs on through a pause, and the packet after it is marked (RFC 4867 4.1).
  const Instant now = context_.loop().clock().now();
  const Duration pause = now - spoken_until_.value_or(now);
  next_.marker = std::exchange(new_burst_, false) || pause > 100ms;
  if (next_.marker && pause > 0s) {
    next_.timestamp +=
        static_cast<std::uint32_t>(pause / media::amr_wb_frame_time) * media::amr_wb_frame_samples;
  }
  next_.ssrc = ssrc();
  const std::string packet = media::write_rtp(next_, media::pack_amr_wb(frames, packing_));
  context_.trace(WireMessage::Channel::speech, true, packet);
  send(rtp, packet);

  const auto count = static_cast<std::uint32_t>(frames.size());
  ++next_.sequence;
  next_.timestamp += count * media::amr_wb_frame_samples;
  spoken_until_ = now + count * media::amr_wb_frame_time;
}

void CallMedia::send(Channel channel, std::string_view datagram) {
  const auto& peer = peers_.at(channel);
  if (peer && !peer->host.is_unspecified()) sockets_.at(channel)->send(*peer, datagram);
}

void CallMedia::send_keep_alives(Duration until_next) {
  const std::string report = media::write_receiver_report(ssrc(), std::to_string(ssrc_));
  for (const Channel channel : {rtp, rtcp, control}) send(channel, report);
  keep_alive_.start(until_next, [this] { send_keep_alives(15s); });
}

}  // namespace mcptt::client
