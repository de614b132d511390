#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// RFC 3550 5.1
namespace mcptt::media {

struct RtpHeader {
  bool marker = false;
  std::uint8_t payload_type = 0;
  std::uint16_t sequence = 0;
  std::uint32_t timestamp = 0;
  std::uint32_t ssrc = 0;

  bool operator==(const RtpHeader&) const = default;
};

struct RtpPacket {
  RtpHeader header;
  std::string_view payload;  // in the datagram, after any CSRCs and extension, without padding
};

// Whether there is a whole RTP header, and not RTCP. It looks no further, because the rest may be encrypted.
bool is_rtp(std::string_view datagram);

std::optional<RtpPacket> read_rtp(std::string_view datagram);
std::string write_rtp(const RtpHeader& header, std::string_view payload);

}  // namespace mcptt::media
