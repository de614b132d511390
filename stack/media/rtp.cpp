#include "stack/media/rtp.hpp"

#include "stack/media/big_endian.hpp"
#include "stack/media/rtcp.hpp"

namespace mcptt::media {
namespace {

constexpr std::size_t fixed_header_size = 12;
constexpr unsigned rtp_version_2 = 0x80;
constexpr unsigned rtp_padding_bit = 0x20;
constexpr unsigned extension_bit = 0x10;
constexpr unsigned csrc_count_bits = 0x0F;
constexpr unsigned marker_bit = 0x80;
constexpr unsigned payload_type_bits = 0x7F;

std::optional<std::size_t> rtp_header_size(std::string_view datagram) {
  if (datagram.size() < fixed_header_size) return std::nullopt;
  const unsigned first = read8(datagram, 0);
  if ((first & 0xC0U) != rtp_version_2 || is_rtcp_type(read8(datagram, 1))) return std::nullopt;

  std::size_t size = fixed_header_size + std::size_t{4} * (first & csrc_count_bits);
  if ((first & extension_bit) != 0) {
    if (datagram.size() < size + 4) return std::nullopt;
    size += 4 + std::size_t{4} * read16(datagram, size + 2);
  }
  if (datagram.size() < size) return std::nullopt;
  return size;
}

}  // namespace

bool is_rtp(std::string_view datagram) { return rtp_header_size(datagram).has_value(); }

std::optional<RtpPacket> read_rtp(std::string_view datagram) {
  const auto header_size = rtp_header_size(datagram);
  if (!header_size) return std::nullopt;

  std::string_view payload = datagram.substr(*header_size);
  if ((read8(datagram, 0) & rtp_padding_bit) != 0) {
    const std::size_t padding = read8(datagram, datagram.size() - 1);
    if (padding == 0 || padding > payload.size()) return std::nullopt;
    payload.remove_suffix(padding);
  }
  const RtpHeader header{.marker = (read8(datagram, 1) & marker_bit) != 0,
                         .payload_type = static_cast<std::uint8_t>(read8(datagram, 1) & payload_type_bits),
                         .sequence = read16(datagram, 2),
                         .timestamp = read32(datagram, 4),
                         .ssrc = read32(datagram, 8)};
  return RtpPacket{header, payload};
}

std::string write_rtp(const RtpHeader& header, std::string_view payload) {
  std::string packet;
  packet.reserve(fixed_header_size + payload.size());
  append8(packet, rtp_version_2);
  append8(packet, (header.marker ? marker_bit : 0U) | (header.payload_type & payload_type_bits));
  append16(packet, header.sequence);
  append32(packet, header.timestamp);
  append32(packet, header.ssrc);
  packet += payload;
  return packet;
}

}  // namespace mcptt::media
