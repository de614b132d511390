#include "stack/media/floor_message.hpp"

#include "stack/media/big_endian.hpp"
#include "stack/media/rtcp_app.hpp"

namespace mcptt::media {
namespace {

constexpr std::string_view floor_control_name = "MCPT";

// TS 24.380 8.2.3
namespace floor_field {
constexpr std::uint8_t priority = 0;
constexpr std::uint8_t duration = 1;
constexpr std::uint8_t reject_cause = 2;
constexpr std::uint8_t queue_info = 3;
constexpr std::uint8_t granted_party = 4;
constexpr std::uint8_t permission_to_request = 5;
constexpr std::uint8_t sequence = 8;
constexpr std::uint8_t source = 10;
constexpr std::uint8_t message_type = 12;
constexpr std::uint8_t indicator = 13;
constexpr std::uint8_t audio_ssrc = 14;
}  // namespace floor_field

// TS 24.380 8.2.2: only some subtypes exist with the acknowledgement bit.
bool is_known_subtype(FloorMessageType type, bool wants_ack) {
  using enum FloorMessageType;
  switch (type) {
    case granted:
    case taken:
    case deny:
    case release:
    case idle:
    case queue_position_info:
      return true;
    case request:
    case revoke:
    case queue_position_request:
    case ack:
      return !wants_ack;
  }
  return false;
}

void read_two_octet_field(const AppField& field, FloorMessage& message) {
  const std::uint16_t value = read16(field.value, 0);
  const std::uint8_t first = read8(field.value, 0);
  if (field.id == floor_field::priority) message.priority = first;
  if (field.id == floor_field::duration) message.duration = value;
  if (field.id == floor_field::queue_info) message.queue = QueueInfo{first, read8(field.value, 1)};
  if (field.id == floor_field::permission_to_request) message.may_request = value != 0;
  if (field.id == floor_field::sequence) message.sequence = value;
  if (field.id == floor_field::source) message.source = AckSource{value};
  if (field.id == floor_field::message_type) message.acknowledged = FloorMessageType{first};
  if (field.id == floor_field::indicator) message.indicator = value;
}

void read_field(const AppField& field, FloorMessage& message) {
  const std::string_view value = field.value;
  if (field.id == floor_field::granted_party) {
    message.granted_party = value;
  } else if (field.id == floor_field::reject_cause && value.size() >= 2) {
    message.rejection = Rejection{read16(value, 0), std::string(value.substr(2))};
  } else if (field.id == floor_field::audio_ssrc && value.size() == 6) {
    message.audio_ssrc = read32(value, 0);
  } else if (value.size() == 2) {
    read_two_octet_field(field, message);
  }
}

std::uint16_t two_octets(std::uint8_t first, std::uint8_t second = 0) {
  return static_cast<std::uint16_t>(first << 8U | second);
}

void write_rejection(AppWriter& writer, const Rejection& rejection) {
  std::string value;
  append16(value, rejection.cause);
  value.append(rejection.phrase, 0, UINT8_MAX - value.size());
  writer.add(floor_field::reject_cause, value);
}

void write_audio_ssrc(AppWriter& writer, std::uint32_t ssrc) {
  std::string value;
  append32(value, ssrc);
  append16(value, 0);
  writer.add(floor_field::audio_ssrc, value);
}

}  // namespace

std::vector<FloorMessage> read_floor_messages(std::string_view datagram) {
  std::vector<FloorMessage> messages;
  while (auto packet = take_app_packet(datagram, floor_control_name)) {
    const AppHeader& header = packet->header;
    FloorMessage message{
        .type = FloorMessageType{header.subtype}, .wants_ack = header.wants_ack, .ssrc = header.ssrc};
    if (!is_known_subtype(message.type, message.wants_ack)) continue;
    while (const auto field = take_app_field(packet->fields)) read_field(*field, message);
    messages.push_back(std::move(message));
  }
  return messages;
}

std::string write_floor_message(const FloorMessage& message) {
  using namespace floor_field;
  AppWriter writer(
      {floor_control_name, static_cast<std::uint8_t>(message.type), message.wants_ack, message.ssrc});
  // Floor Granted has the SSRC after the duration; Floor Taken has it last.
  const bool ssrc_early = message.type == FloorMessageType::granted;

  if (message.duration) writer.add(duration, *message.duration);
  if (message.audio_ssrc && ssrc_early) write_audio_ssrc(writer, *message.audio_ssrc);
  if (message.priority) writer.add(priority, two_octets(*message.priority));
  if (message.rejection) write_rejection(writer, *message.rejection);
  if (message.queue) writer.add(queue_info, two_octets(message.queue->position, message.queue->priority));
  if (message.granted_party) writer.add(granted_party, *message.granted_party);
  if (message.may_request)
    writer.add(permission_to_request, static_cast<std::uint16_t>(*message.may_request));
  if (message.sequence) writer.add(sequence, *message.sequence);
  if (message.source) writer.add(source, static_cast<std::uint16_t>(*message.source));
  if (message.acknowledged)
    writer.add(message_type, two_octets(static_cast<std::uint8_t>(*message.acknowledged)));
  if (message.indicator) writer.add(indicator, *message.indicator);
  if (message.audio_ssrc && !ssrc_early) write_audio_ssrc(writer, *message.audio_ssrc);
  return std::move(writer).finish();
}

}  // namespace mcptt::media
