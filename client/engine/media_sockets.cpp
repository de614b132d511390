#include "client/engine/media_sockets.hpp"

#include "stack/media/rtcp.hpp"

namespace mcptt::client {

MediaSockets::MediaSockets(Context& context) : context_(context), keep_alive_(context.loop().clock()) {
  Random& random = context.loop().random();
  source_.ssrc = random.next32();
  source_.floor_ssrc = random.next32();
  source_.next.sequence = static_cast<std::uint16_t>(random.next());
  source_.next.timestamp = random.next32();
}

Result<std::shared_ptr<MediaSockets>> MediaSockets::open(Context& context) {
  auto sockets = std::make_shared<MediaSockets>(context);
  return sockets->bind().map([&] { return sockets; });
}

// RTP takes an even port and RTCP the next (RFC 3550 11), which the system's own choice would not give.
Result<> MediaSockets::bind() {
  constexpr unsigned attempts = 64;
  constexpr unsigned first_dynamic_port = 49152;
  for (unsigned attempt = 0; attempt < attempts; ++attempt) {
    const unsigned port = first_dynamic_port + context_.loop().random().next32() % 4096 * 4;
    if (bind(static_cast<std::uint16_t>(port))) return {};
  }
  return fail("no media ports are free on " + context_.settings().local.host.to_string());
}

bool MediaSockets::bind(std::uint16_t first_port) {
  decltype(sockets_) opened;
  for (const Channel channel : {rtp, rtcp, control}) {
    const Address local{context_.settings().local.host, static_cast<std::uint16_t>(first_port + channel)};
    auto socket = context_.loop().open_udp(
        local,
        [this, channel](const Address& from, std::string_view datagram) { receive(channel, from, datagram); },
        0);
    if (!socket) return false;
    opened.at(channel) = std::move(*socket);
  }
  sockets_ = std::move(opened);
  return true;
}

void MediaSockets::receive(Channel channel, const Address& from, std::string_view datagram) {
  std::string clear;
  if (const auto& hop = context_.keys().hop(); hop && channel == control) {
    auto opened = hop->control()->unprotect(datagram);
    if (!opened) return void(++context_.keys().refused().control_packets);
    datagram = clear = std::move(*opened);
  }
  if (session_ != nullptr) session_->on_datagram(channel, from, datagram);
  if (call_ != nullptr) call_->on_datagram(channel, from, datagram);
}

void MediaSockets::set_peers(const bodies::Sdp& remote) {
  peers_[rtp] = remote.speech->rtp;
  peers_[rtcp] = remote.speech->rtcp;
  if (remote.control) peers_[control] = remote.control->address;
}

void MediaSockets::send(Channel channel, std::string_view datagram) {
  const auto& to = peers_.at(channel);
  if (!to || to->host.is_unspecified()) return;
  const auto& hop = context_.keys().hop();
  if (!hop || !media::is_rtcp(datagram)) return sockets_.at(channel)->send(*to, datagram);
  if (const auto sealed = hop->control()->protect(datagram)) sockets_.at(channel)->send(*to, *sealed);
}

void MediaSockets::send_keep_alives(Duration until_next) {
  const std::string report = media::write_receiver_report(source_.ssrc, std::to_string(source_.floor_ssrc));
  for (const Channel channel : {rtp, rtcp, control}) send(channel, report);
  keep_alive_.start(until_next, [this] { send_keep_alives(15s); });
}

}  // namespace mcptt::client
