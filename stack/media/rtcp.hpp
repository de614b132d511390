#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

// RFC 3550 6
namespace mcptt::media {

struct RtcpPacket {
  std::uint8_t type = 0;
  std::uint8_t count = 0;  // of reports or sources; in an APP packet, the subtype
  std::string_view body;   // in the datagram, from the SSRC on, without padding
};

// RFC 5761 4: the second octet tells RTCP from RTP.
constexpr bool is_rtcp_type(std::uint8_t octet) { return octet >= 192 && octet <= 223; }

// Whether the datagram starts with a whole RTCP packet.
bool is_rtcp(std::string_view datagram);

// Takes the first packet off a compound one. Nothing at the end, or where the rest is not RTCP.
std::optional<RtcpPacket> take_rtcp(std::string_view& compound);

// A packet is written in three steps: its header, whatever the caller appends, and its padding and length.
std::string begin_rtcp(std::uint8_t type, std::uint8_t count, std::uint32_t ssrc);
void pad_to_word(std::string& packet);
void finish_rtcp(std::string& packet);

// An empty receiver report and a CNAME: the least valid compound packet, and so a keep-alive (RFC 6263 4.3).
std::string write_receiver_report(std::uint32_t ssrc, std::string_view cname);

}  // namespace mcptt::media
