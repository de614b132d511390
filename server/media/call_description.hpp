#pragma once

#include <memory>
#include <optional>
#include <string>

#include "stack/base/address.hpp"
#include "stack/base/clock.hpp"
#include "stack/media/floor_settings.hpp"
#include "stack/media/party.hpp"

namespace mcptt::protection {
class ControlCipher;
}

// What call control tells the media plane.
namespace mcptt::server {

// The time at this very moment. A loop's clock stands still while an event is handled, and so cannot see how
// long it takes to grant a free floor. Null on virtual time.
using Stopwatch = Instant (*)();

struct LegDescription {
  // From the party's SDP. An unspecified host or port 0 closes that channel.
  Address rtp;
  Address rtcp;
  std::optional<Address> control;
  // Where its SIP came from. Behind a NAT, its media comes from there too.
  std::optional<Host> signalling_host;
  bool is_server = false;  // it sends from the ports in its SDP, so nothing is learnt
  bool anonymous = false;  // Floor Taken does not name it
  media::Party party;
  std::shared_ptr<protection::ControlCipher> cipher;  // null for a party without a CSK
};

struct CallDescription {
  media::PerSide<LegDescription> legs;
  std::optional<media::FloorSettings> floor;  // without it, speech is relayed both ways at once
  bool implicit_request = false;              // the caller's
  // Another server controls the floor: its side, and the time before which no packet is of this call.
  struct FarFloor {
    media::Side side;
    Instant since;
  };
  std::optional<FarFloor> far_floor;
  std::string label;  // for a ControlTap
};

}  // namespace mcptt::server
