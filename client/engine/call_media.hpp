#pragma once

#include <memory>
#include <optional>

#include "client/engine/media_sockets.hpp"
#include "stack/media/floor_client.hpp"
#include "stack/protection/speech_cipher.hpp"

namespace mcptt::client {

// One call's speech, and its floor participant.
class CallMedia final : private MediaSockets::Listener {
 public:
  CallMedia(Context& context, CallId call, std::shared_ptr<MediaSockets> sockets);
  CallMedia(const CallMedia&) = delete;
  CallMedia& operator=(const CallMedia&) = delete;
  ~CallMedia() { sockets_->remove_call(*this); }

  MediaSockets& sockets() { return *sockets_; }
  void set_peer(const McpttId& peer) { peer_ = peer; }
  // From now on speech is SRTP, in both directions.
  void set_key(const keys::SharedKey& pck, media::Side ours);
  bool is_encrypted() const { return cipher_.has_value(); }

  // After each offer and answer, with the one format in use in each.
  void apply(const bodies::Sdp& local, const bodies::Sdp& remote);
  // With the control streams of the first offer and answer.
  void start_floor_control(const bodies::ControlStream& local, const bodies::ControlStream& remote);
  void close();

  // Null without floor control.
  media::FloorClient* floor() { return floor_ ? &*floor_ : nullptr; }
  bool may_speak() const;
  void speak(std::span<const media::AmrWbFrame> frames);

 private:
  using Channel = MediaSockets::Channel;

  void on_datagram(Channel channel, const Address& from, std::string_view datagram) override;
  void receive_speech(std::string_view datagram);
  void take_ssrc(std::uint32_t servers_choice);
  void receive_protected_speech(std::string_view datagram);
  bool is_from_last_call(std::uint32_t ssrc) const;

  Context& context_;
  CallId call_;
  McpttId peer_;
  std::shared_ptr<MediaSockets> sockets_;
  std::vector<std::pair<Address, std::string>> early_;  // floor packets that beat the answer

  media::AmrWbPacking packing_{};
  std::uint8_t incoming_payload_type_ = 0;
  bool sending_ = false;
  bool receiving_ = false;
  bool new_burst_ = true;
  std::optional<std::uint32_t> heard_;  // the SSRC

  std::optional<media::FloorClient> floor_;
  std::optional<protection::SpeechCipher> cipher_;
};

}  // namespace mcptt::client
