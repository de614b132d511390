#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stack/base/address.hpp"
#include "stack/base/result.hpp"

// Session descriptions (RFC 4566) as MCPTT uses them, and the rules of offer and answer (RFC 3264).
namespace mcptt::bodies {

// As the description's writer sees it.
enum class Direction : std::uint8_t { sendrecv, sendonly, recvonly, inactive };

std::string_view to_string(Direction direction);
// The same flow as the other end sees it (RFC 3264 6.1).
Direction reversed(Direction direction);
constexpr bool sends(Direction way) { return way == Direction::sendrecv || way == Direction::sendonly; }
constexpr bool receives(Direction way) { return way == Direction::sendrecv || way == Direction::recvonly; }

// One way to carry AMR-WB (RFC 4867 8.2).
struct SpeechFormat {
  std::uint8_t payload_type = 96;
  std::string parameters;  // the text of a=fmtp; may be empty

  bool octet_aligned() const;
  bool operator==(const SpeechFormat&) const = default;
};

struct SpeechStream {
  Address rtp;
  Address rtcp;                       // a=rtcp is written unless this is the next port, or has port 0
  bool secure = false;                // RTP/SAVP
  std::vector<SpeechFormat> formats;  // the preferred one first; at least one
  // A stream at 0.0.0.0 is read as one that does not receive (RFC 3264 8.4).
  Direction direction = Direction::sendrecv;
  std::optional<std::uint32_t> ssrc;
  std::optional<std::uint16_t> ptime;      // milliseconds
  std::optional<std::uint16_t> maxptime;   // milliseconds
  std::optional<std::uint32_t> bandwidth;  // b=AS, in kbit/s

  bool operator==(const SpeechStream&) const = default;
};

// "m=application PORT udp MCPTT" with its mc_ parameters (TS 24.380 14).
struct ControlStream {
  Address address;
  bool queueing = false;
  std::optional<std::uint8_t> priority;
  bool granted = false;
  bool implicit_request = false;
  std::optional<std::uint32_t> ssrc;
  std::optional<std::uint32_t> floor_ssrc;
  bool no_floor_control = false;  // the stream is there for session control alone

  bool operator==(const ControlStream&) const = default;
};

// The writer of a description takes part in ICE (RFC 8839 5). Its candidates are not read, and are written as
// the streams' own addresses, which is all that a lite agent has.
struct Ice {
  std::string fragment;
  std::string password;
  bool lite = false;

  bool operator==(const Ice&) const = default;
};

// The place of one m-line, and what it takes to repeat the line with port 0.
struct MediaLine {
  enum class Use : std::uint8_t { speech, control, none };

  Use use = Use::none;
  std::string media;     // "video"
  std::string protocol;  // "RTP/AVP"
  std::string format;    // the first one

  bool operator==(const MediaLine&) const = default;
};

using MediaLayout = std::vector<MediaLine>;

struct Sdp {
  std::uint64_t session_id = 0;
  std::uint64_t version = 0;
  std::optional<SpeechStream> speech;  // the first audio stream with AMR-WB, a port and a unicast address
  std::optional<ControlStream> control;
  std::string key_management;  // the text of a=key-mgmt (RFC 4567); may be empty
  // Empty in a first offer. An answer takes the offer's, and a later offer takes layout_of() the last
  // description. Each line is then written in its place, with port 0 unless its stream is present.
  MediaLayout layout;
  std::optional<Ice> ice;

  bool operator==(const Sdp&) const = default;
};

Result<Sdp> read_sdp(std::string_view text);
std::string write_sdp(const Sdp& sdp);

// The m-lines that `sdp` is written with: its layout, and then each stream that has no place there.
MediaLayout layout_of(const Sdp& sdp);

// The stream's format that is packed like `wanted`, by preference the one with the same payload type.
// Null when there is none.
const SpeechFormat* matching_format(const SpeechStream& stream, const SpeechFormat& wanted);

}  // namespace mcptt::bodies
