#include "stack/media/rtcp.hpp"

#include "stack/media/big_endian.hpp"

namespace mcptt::media {
namespace {

constexpr std::size_t rtcp_header_size = 4;
constexpr unsigned rtcp_version_2 = 0x80;
constexpr unsigned rtcp_padding_bit = 0x20;
constexpr unsigned count_bits = 0x1F;

constexpr std::uint8_t receiver_report_type = 201;
constexpr std::uint8_t source_description_type = 202;
constexpr std::uint8_t end_item = 0;
constexpr std::uint8_t cname_item = 1;

std::size_t declared_size(std::string_view packet) {
  return rtcp_header_size + std::size_t{4} * read16(packet, 2);
}

}  // namespace

bool is_rtcp(std::string_view datagram) {
  return datagram.size() >= rtcp_header_size && (read8(datagram, 0) & 0xC0U) == rtcp_version_2 &&
         is_rtcp_type(read8(datagram, 1)) && declared_size(datagram) <= datagram.size();
}

std::optional<RtcpPacket> take_rtcp(std::string_view& compound) {
  if (!is_rtcp(compound)) return std::nullopt;
  const std::string_view packet = compound.substr(0, declared_size(compound));
  std::string_view body = packet.substr(rtcp_header_size);
  if ((read8(packet, 0) & rtcp_padding_bit) != 0) {
    const std::size_t padding = read8(packet, packet.size() - 1);
    if (padding > body.size()) return std::nullopt;
    body.remove_suffix(padding);
  }
  compound.remove_prefix(packet.size());
  return RtcpPacket{read8(packet, 1), static_cast<std::uint8_t>(read8(packet, 0) & count_bits), body};
}

std::string begin_rtcp(std::uint8_t type, std::uint8_t count, std::uint32_t ssrc) {
  constexpr std::size_t usual_size = 96;
  std::string packet;
  packet.reserve(usual_size);
  append8(packet, rtcp_version_2 | count);
  append8(packet, type);
  append16(packet, 0);
  append32(packet, ssrc);
  return packet;
}

void pad_to_word(std::string& packet) { packet.resize((packet.size() + 3) / 4 * 4); }

void finish_rtcp(std::string& packet) {
  pad_to_word(packet);
  const std::size_t words = (packet.size() - rtcp_header_size) / 4;
  packet[2] = static_cast<char>(words >> 8U);
  packet[3] = static_cast<char>(words);
}

std::string write_receiver_report(std::uint32_t ssrc, std::string_view cname) {
  std::string report = begin_rtcp(receiver_report_type, 0, ssrc);
  finish_rtcp(report);

  cname = cname.substr(0, UINT8_MAX);
  std::string description = begin_rtcp(source_description_type, 1, ssrc);
  append8(description, cname_item);
  append8(description, cname.size());
  description += cname;
  append8(description, end_item);
  finish_rtcp(description);
  return report + description;
}

}  // namespace mcptt::media
