#include "stack/media/rtcp_app.hpp"

#include <algorithm>

#include "stack/media/big_endian.hpp"
#include "stack/media/rtcp.hpp"

namespace mcptt::media {
namespace {

constexpr std::uint8_t app_type = 204;
constexpr unsigned ack_bit = 0x10;
constexpr std::size_t name_offset = 4;
constexpr std::size_t fields_offset = 8;

bool has_long_length(std::uint8_t id) { return id >= 192; }

}  // namespace

std::optional<AppPacket> take_app_packet(std::string_view& compound, std::string_view name) {
  while (const auto packet = take_rtcp(compound)) {
    if (packet->type != app_type || packet->body.size() < fields_offset) continue;
    const AppHeader header{.name = packet->body.substr(name_offset, fields_offset - name_offset),
                           .subtype = static_cast<std::uint8_t>(packet->count & ~ack_bit),
                           .wants_ack = (packet->count & ack_bit) != 0,
                           .ssrc = read32(packet->body, 0)};
    if (header.name == name) return AppPacket{header, packet->body.substr(fields_offset)};
  }
  return std::nullopt;
}

std::optional<AppField> take_app_field(std::string_view& fields) {
  if (fields.empty()) return std::nullopt;
  const std::uint8_t id = read8(fields, 0);
  const std::size_t value_offset = has_long_length(id) ? 3 : 2;
  if (fields.size() < value_offset) return std::nullopt;
  const std::size_t length = has_long_length(id) ? read16(fields, 1) : read8(fields, 1);
  if (fields.size() < value_offset + length) return std::nullopt;

  const AppField field{id, fields.substr(value_offset, length)};
  fields.remove_prefix(std::min(fields.size(), (value_offset + length + 3) / 4 * 4));
  return field;
}

AppWriter::AppWriter(const AppHeader& header)
    : packet_(begin_rtcp(app_type,
                         static_cast<std::uint8_t>(header.subtype | (header.wants_ack ? ack_bit : 0U)),
                         header.ssrc)) {
  packet_ += header.name;
}

void AppWriter::add(std::uint8_t id, std::string_view value) {
  if (value.size() > (has_long_length(id) ? std::size_t{UINT16_MAX} : std::size_t{UINT8_MAX})) return;
  append8(packet_, id);
  if (has_long_length(id)) {
    append16(packet_, value.size());
  } else {
    append8(packet_, value.size());
  }
  packet_ += value;
  pad_to_word(packet_);
}

void AppWriter::add(std::uint8_t id, std::uint16_t value) {
  std::string octets;
  append16(octets, value);
  add(id, octets);
}

std::string AppWriter::finish() && {
  finish_rtcp(packet_);
  return std::move(packet_);
}

}  // namespace mcptt::media
