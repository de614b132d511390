#pragma once

#include <array>
#include <memory>
#include <optional>

#include "client/engine/context.hpp"
#include "stack/bodies/sdp.hpp"
#include "stack/media/floor_client.hpp"

namespace mcptt::client {

// One call's sockets, its speech, and its floor participant.
class CallMedia {
 public:
  static Result<std::unique_ptr<CallMedia>> open(Context& context, CallId call);
  CallMedia(Context& context, CallId call);

  Address rtp_address() const { return sockets_[rtp]->local(); }
  Address rtcp_address() const { return sockets_[rtcp]->local(); }
  Address control_address() const { return sockets_[control]->local(); }
  std::uint32_t ssrc() const { return floor_ ? floor_->audio_ssrc() : ssrc_; }

  // After each offer and answer, with the one format in use in each.
  void apply(const bodies::Sdp& local, const bodies::Sdp& remote);
  // With the control streams of the first offer and answer.
  void start_floor_control(const bodies::ControlStream& local, const bodies::ControlStream& remote);
  void close();
  // Begins the keep-alives that open a NAT and show the server our ports (RFC 6263).
  void open_nat() { send_keep_alives(500ms); }

  // Null without floor control.
  media::FloorClient* floor() { return floor_ ? &*floor_ : nullptr; }
  bool may_speak() const;
  void speak(std::span<const media::AmrWbFrame> frames);

 private:
  enum Channel : std::uint8_t { rtp, rtcp, control };

  bool bind(std::uint16_t first_port);
  void receive(Channel channel, const Address& from, std::string_view datagram);
  void receive_speech(std::string_view datagram);
  void send(Channel channel, std::string_view datagram);
  void send_keep_alives(Duration until_next);

  Context& context_;
  CallId call_;
  std::array<std::unique_ptr<UdpSocket>, 3> sockets_;
  std::array<std::optional<Address>, 3> peers_;
  std::vector<std::pair<Address, std::string>> early_;  // floor packets that beat the answer

  media::AmrWbPacking packing_{};
  std::uint8_t incoming_payload_type_ = 0;
  bool sending_ = false;
  bool receiving_ = false;
  std::uint32_t ssrc_;
  media::RtpHeader next_;
  bool new_burst_ = true;
  std::optional<Instant> spoken_until_;

  std::optional<media::FloorClient> floor_;
  Timer keep_alive_;
};

}  // namespace mcptt::client
