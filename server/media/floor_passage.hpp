#pragma once

#include <functional>
#include <string>

#include "stack/media/party.hpp"

namespace mcptt::server {

// TS 24.380 6.4: floor control on its way through a participating function, between a client and the server
// that controls the floor. Nothing but floor messages passes, so neither end can send the other session
// control.
class FloorPassage {
 public:
  using Send = std::function<void(media::Side to, std::string_view packet)>;

  FloorPassage(media::Side controller, Send send) : controller_(controller), send_(std::move(send)) {}

  void update(media::Side side, const media::Party& party) { parties_[side] = party; }
  void pass(media::Side from, std::string_view datagram);
  // The controlling function cannot see that the client has moved, or has only now had its Connect.
  void repeat_state(media::Side to);

 private:
  media::Side controller_;
  Send send_;
  media::PerSide<media::Party> parties_;
  std::string state_;  // the last Floor Granted, Taken or Idle
};

}  // namespace mcptt::server
