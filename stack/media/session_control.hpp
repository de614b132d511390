#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stack/base/clock.hpp"
#include "stack/base/identity.hpp"

// Call control in a pre-established session: the MCPC messages of TS 24.380 8.3.
namespace mcptt::media {

// A peer may send values that these two do not name.
enum class ReasonCode : std::uint16_t { accepted = 0, busy = 1, not_accepted = 2, key_not_authentic = 3 };
enum class DisconnectCause : std::uint16_t {
  busy = 0,
  key_not_authentic = 1,
  inactivity = 4,
  time_limit = 8
};

// The numbers of a call's m-lines, from 1.
struct MediaStreams {
  std::uint8_t speech = 1;
  std::uint8_t control = 2;  // 0 in a call without floor control

  bool operator==(const MediaStreams&) const = default;
};

struct SessionControlMessage {
  enum class Type : std::uint8_t { connect = 0, disconnect = 1, acknowledgement = 2 };

  Type type = Type::connect;
  bool wants_ack = false;
  std::uint32_t ssrc = 0;
  std::string call;  // the MCPTT session identity
  bool of_group = false;
  std::optional<MediaStreams> streams;
  std::string warning;            // the text of a SIP Warning
  std::optional<bool> confirmed;  // the answer state
  std::optional<McpttId> inviting;
  std::optional<McpttId> invited;
  std::optional<ReasonCode> reason;
  std::optional<DisconnectCause> cause;
  std::string key_message;  // the PCK's, in binary

  bool operator==(const SessionControlMessage&) const = default;
};

// TS 24.380 clause 11. A counter includes the first send.
struct SessionControlTimers {
  Duration repeat_connect = 2s;     // T55
  Duration repeat_disconnect = 2s;  // T56
  unsigned connect_sends = 3;       // C55
  unsigned disconnect_sends = 3;    // C56

  bool operator==(const SessionControlTimers&) const = default;
};

// How long a packet of a session's last call may still be on its way.
inline constexpr Duration longest_packet_delay = 1s;

// 8.1.4: an unknown message is passed over, and so is an unknown or malformed field.
std::vector<SessionControlMessage> read_session_control(std::string_view datagram);
std::string write_session_control(const SessionControlMessage& message);

}  // namespace mcptt::media
