#include "stack/media/session_control.hpp"

#include "stack/media/big_endian.hpp"
#include "stack/media/rtcp_app.hpp"

namespace mcptt::media {
namespace {

constexpr std::string_view session_control_name = "MCPC";

// 8.3.3.1
namespace mcpc_field {
constexpr std::uint8_t media_streams = 0;
constexpr std::uint8_t session_identity = 1;
constexpr std::uint8_t warning_text = 2;
constexpr std::uint8_t answer_state = 4;
constexpr std::uint8_t inviting_user = 5;
constexpr std::uint8_t reason_code = 6;
constexpr std::uint8_t reason_cause = 7;
constexpr std::uint8_t invited_user = 8;
constexpr std::uint8_t key_message = 192;
}  // namespace mcpc_field

constexpr char private_session = 1;

void read_numeric_field(const AppField& field, SessionControlMessage& message) {
  const std::uint16_t value = read16(field.value, 0);
  if (field.id == mcpc_field::media_streams) message.streams = {read8(field.value, 0), read8(field.value, 1)};
  if (field.id == mcpc_field::answer_state) message.confirmed = value != 0;
  if (field.id == mcpc_field::reason_code) message.reason = ReasonCode{value};
  if (field.id == mcpc_field::reason_cause) message.cause = DisconnectCause{value};
}

void read_session_field(const AppField& field, SessionControlMessage& message) {
  if (field.id == mcpc_field::session_identity && !field.value.empty()) {
    message.of_group = read8(field.value, 0) > private_session;
    message.call = field.value.substr(1);
  }
  if (field.id == mcpc_field::warning_text) message.warning = field.value;
  if (field.id == mcpc_field::key_message) message.key_message = field.value;
  if (field.id == mcpc_field::inviting_user) message.inviting = McpttId::parse(field.value);
  if (field.id == mcpc_field::invited_user) message.invited = McpttId::parse(field.value);
  if (field.value.size() == 2) read_numeric_field(field, message);
}

}  // namespace

std::vector<SessionControlMessage> read_session_control(std::string_view datagram) {
  using Type = SessionControlMessage::Type;
  std::vector<SessionControlMessage> messages;
  while (auto packet = take_app_packet(datagram, session_control_name)) {
    const AppHeader& header = packet->header;
    if (Type{header.subtype} > Type::acknowledgement) continue;
    SessionControlMessage message{Type{header.subtype}, header.wants_ack, header.ssrc};
    while (const auto field = take_app_field(packet->fields)) read_session_field(*field, message);
    if (message.type != Type::acknowledgement || message.reason) messages.push_back(std::move(message));
  }
  return messages;
}

std::string write_session_control(const SessionControlMessage& message) {
  namespace field = mcpc_field;
  AppWriter packet(
      {session_control_name, static_cast<std::uint8_t>(message.type), message.wants_ack, message.ssrc});
  if (!message.call.empty()) packet.add(field::session_identity, private_session + message.call);
  if (const auto& streams = message.streams)
    packet.add(field::media_streams, static_cast<std::uint16_t>(streams->speech << 8U | streams->control));
  if (!message.warning.empty()) packet.add(field::warning_text, message.warning);
  if (message.confirmed) packet.add(field::answer_state, static_cast<std::uint16_t>(*message.confirmed));
  if (message.inviting) packet.add(field::inviting_user, message.inviting->str());
  if (message.reason) packet.add(field::reason_code, static_cast<std::uint16_t>(*message.reason));
  if (message.cause) packet.add(field::reason_cause, static_cast<std::uint16_t>(*message.cause));
  if (message.invited) packet.add(field::invited_user, message.invited->str());
  if (!message.key_message.empty()) packet.add(field::key_message, message.key_message);
  return std::move(packet).finish();
}

}  // namespace mcptt::media
