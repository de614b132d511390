#pragma once

#include <cstdint>
#include <initializer_list>
#include <string_view>

#include "stack/base/clock.hpp"
#include "stack/media/floor_message.hpp"
#include "stack/media/party.hpp"

namespace mcptt::media {

// The way from a floor control server to its parties.
class FloorTransport {
 public:
  virtual ~FloorTransport() = default;
  virtual void send_floor_packet(Side to, std::string_view packet) = 0;
};

// Words a floor control server's decisions as messages (TS 24.380 8.2), each for its receiver.
class FloorAnnouncer {
 public:
  FloorAnnouncer(FloorTransport& transport, const PerSide<Party>& parties, std::uint32_t ssrc)
      : transport_(transport), parties_(parties), ssrc_(ssrc) {}

  void indicate_emergency(bool emergency) { emergency_ = emergency; }

  void granted(Side to, std::uint8_t priority, Duration talk_time);
  void taken(Side to);  // by the other side
  void idle(std::initializer_list<Side> to);
  void deny(Side to, DenyCause cause);
  void revoke(Side to, RevokeCause cause);
  void queue_position(Side to, QueueInfo info);
  void acknowledge(Side to, FloorMessageType type);

 private:
  std::uint32_t audio_ssrc(Side talker) const;
  void send(Side to, FloorMessage message);

  FloorTransport& transport_;
  const PerSide<Party>& parties_;
  std::uint32_t ssrc_;
  std::uint16_t sequence_ = 0;
  bool emergency_ = false;
};

}  // namespace mcptt::media
