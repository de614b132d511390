#pragma once

#include "server/media/standing_ports.hpp"
#include "stack/media/repeater.hpp"

namespace mcptt::server {

// A Connect or a Disconnect, sent again on T55 or T56 until it is acknowledged (TS 24.380 9.3).
class Announcement {
 public:
  // `done` gets the client's reason code, or nothing when C55 or C56 is reached. It may destroy this object.
  using Done = std::function<void(std::optional<media::ReasonCode>)>;

  Announcement(Clock& clock, StandingPorts& ports, const media::SessionControlTimers& timers,
               media::SessionControlMessage message, const Done& done)
      : acknowledged_(std::make_shared<StandingPorts::Acknowledged::element_type>(done)), repeats_(clock) {
    const bool connects = message.type == media::SessionControlMessage::Type::connect;
    message.wants_ack = true;
    const auto send = [this, &ports, message = std::move(message)] { ports.send(message, acknowledged_); };
    send();
    repeats_.start(connects ? timers.repeat_connect : timers.repeat_disconnect,
                   connects ? timers.connect_sends : timers.disconnect_sends, send,
                   [done] { done(std::nullopt); });
  }

 private:
  StandingPorts::Acknowledged acknowledged_;
  media::Repeater repeats_;
};

}  // namespace mcptt::server
