#include "server/trace/control_packets.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <span>

#include "server/trace/redaction.hpp"
#include "stack/media/big_endian.hpp"
#include "stack/media/rtcp_app.hpp"

namespace mcptt::server {
namespace {

struct NamedNumber {
  unsigned number;
  std::string_view name;
};

struct ControlField {
  enum class Form : std::uint8_t { octet, two_octets, number, bits, cause, text, typed_text, ssrc, key };
  std::uint8_t id;
  std::string_view name;
  Form form;
  std::span<const NamedNumber> values;
};
using Form = ControlField::Form;

constexpr auto floor_message_names = std::to_array<NamedNumber>({{0, "Floor Request"},
                                                                 {1, "Floor Granted"},
                                                                 {2, "Floor Taken"},
                                                                 {3, "Floor Deny"},
                                                                 {4, "Floor Release"},
                                                                 {5, "Floor Idle"},
                                                                 {6, "Floor Revoke"},
                                                                 {8, "Floor Queue Position Request"},
                                                                 {9, "Floor Queue Position Info"},
                                                                 {10, "Floor Ack"}});
constexpr auto session_message_names =
    std::to_array<NamedNumber>({{0, "Connect"}, {1, "Disconnect"}, {2, "Acknowledgement"}});
constexpr auto deny_cause_names = std::to_array<NamedNumber>({{1, "the floor is taken"},
                                                              {2, "internal error"},
                                                              {3, "nobody else is listening"},
                                                              {4, "too soon"},
                                                              {5, "receive only"},
                                                              {6, "no resources"},
                                                              {7, "the queue is full"}});
constexpr auto revoke_cause_names = std::to_array<NamedNumber>({{1, "only one client"},
                                                                {2, "talked too long"},
                                                                {3, "no permission"},
                                                                {4, "pre-empted"},
                                                                {6, "no resources"}});
constexpr auto answer_state_names = std::to_array<NamedNumber>({{0, "unconfirmed"}, {1, "confirmed"}});
constexpr auto reason_code_names = std::to_array<NamedNumber>(
    {{0, "accepted"}, {1, "busy"}, {2, "not accepted"}, {3, "the key is not authentic"}});
constexpr auto reason_cause_names = std::to_array<NamedNumber>(
    {{0, "busy"}, {1, "the key is not authentic"}, {4, "inactivity"}, {8, "time limit"}});

// 8.2.3
constexpr auto traced_floor_fields = std::to_array<ControlField>({
    {0, "Priority", Form::octet},
    {1, "Duration", Form::number},
    {2, "Cause", Form::cause},
    {3, "Queue position and priority", Form::two_octets},
    {4, "Granted party", Form::text},
    {5, "May request the floor", Form::number},
    {6, "User ID", Form::text},
    {7, "Queue size", Form::number},
    {8, "Sequence number", Form::number},
    {9, "Queued user ID", Form::text},
    {10, "Source", Form::number},
    {12, "Message type", Form::octet, floor_message_names},
    {13, "Indicator", Form::bits},
    {14, "SSRC of the speech", Form::ssrc},
});

// 8.3.3
constexpr auto traced_session_fields = std::to_array<ControlField>({
    {0, "Speech and control streams", Form::two_octets},
    {1, "Session identity", Form::typed_text},
    {2, "Warning", Form::text},
    {3, "Group", Form::text},
    {4, "Answer state", Form::number, answer_state_names},
    {5, "Inviting user", Form::text},
    {6, "Reason code", Form::number, reason_code_names},
    {7, "Reason cause", Form::number, reason_cause_names},
    {8, "Invited user", Form::text},
    {192, "Key", Form::key},
});

std::string_view name_among(std::span<const NamedNumber> names, unsigned number) {
  const auto found = std::ranges::find(names, number, &NamedNumber::number);
  return found == names.end() ? "" : found->name;
}

std::string number_among(std::span<const NamedNumber> names, unsigned number) {
  const auto name = name_among(names, number);
  return name.empty() ? std::to_string(number) : fmt::format("{} ({})", number, name);
}

bool is_session_control(const media::AppHeader& header) { return header.name == "MCPC"; }

std::string control_message_name(const media::AppHeader& header) {
  const auto name = is_session_control(header) ? name_among(session_message_names, header.subtype)
                                               : name_among(floor_message_names, header.subtype);
  return name.empty() ? fmt::format("{} subtype {}", header.name, header.subtype) : std::string(name);
}

// Null for one that we do not know.
const ControlField* control_field(const media::AppHeader& header, std::uint8_t id) {
  using Fields = std::span<const ControlField>;
  const Fields fields =
      is_session_control(header) ? Fields(traced_session_fields) : Fields(traced_floor_fields);
  const auto found = std::ranges::find(fields, id, &ControlField::id);
  return found == fields.end() ? nullptr : &*found;
}

std::string control_value(const media::AppHeader& header, const ControlField& field, std::string_view value) {
  if (field.form == Form::text || field.form == Form::key) return std::string(value);
  if (value.size() < (field.form == Form::ssrc ? 4U : 2U)) return "(cut short)";
  switch (field.form) {
    case Form::octet:
      return number_among(field.values, media::read8(value, 0));
    case Form::two_octets:
      return fmt::format("{}, {}", media::read8(value, 0), media::read8(value, 1));
    case Form::bits:
      return fmt::format("{:#06x}", media::read16(value, 0));
    case Form::cause: {
      const auto cause = media::read16(value, 0);
      const auto named = control_message_name(header) == "Floor Deny"
                             ? number_among(deny_cause_names, cause)
                             : number_among(revoke_cause_names, cause);
      return value.size() == 2 ? named : fmt::format("{} {}", named, value.substr(2));
    }
    case Form::typed_text:
      return std::string(value.substr(1));
    case Form::ssrc:
      return fmt::format("{:#010x}", media::read32(value, 0));
    default:
      return number_among(field.values, media::read16(value, 0));
  }
}

}  // namespace

std::vector<ControlPacket> control_packets_in(std::string_view datagram) {
  std::vector<ControlPacket> packets;
  for (const std::string_view name : {"MCPC", "MCPT"}) {
    auto rest = datagram;
    while (auto packet = media::take_app_packet(rest, name)) {
      media::AppWriter kept(packet->header);
      while (const auto field = media::take_app_field(packet->fields)) {
        const ControlField* known = control_field(packet->header, field->id);
        if (known == nullptr) continue;
        kept.add(field->id,
                 known->form == Form::key ? std::string(removed_mark) : without_tokens(field->value));
      }
      packets.push_back({is_session_control(packet->header), control_message_name(packet->header),
                         std::move(kept).finish()});
    }
  }
  return packets;
}

std::string describe_control_packet(std::string_view packet) {
  auto rest = packet;
  auto read = media::take_app_packet(rest, "MCPT");
  if (!read) read = media::take_app_packet(packet, "MCPC");
  if (!read) return {};
  const media::AppHeader& header = read->header;
  std::string text = fmt::format("{}\nSSRC: {:#010x}\n{}", control_message_name(header), header.ssrc,
                                 header.wants_ack ? "Asks for an acknowledgement\n" : "");
  while (const auto field = media::take_app_field(read->fields)) {
    if (const ControlField* known = control_field(header, field->id))
      text += fmt::format("{}: {}\n", known->name, control_value(header, *known, field->value));
  }
  return text;
}

}  // namespace mcptt::server
