#include "stack/media/floor_announcer.hpp"

#include <algorithm>

namespace mcptt::media {

void FloorAnnouncer::granted(Side to, std::uint8_t priority, Duration talk_time) {
  const std::int64_t seconds = std::chrono::ceil<std::chrono::seconds>(talk_time).count();
  send(to, {.type = FloorMessageType::granted,
            .priority = priority,
            .duration = static_cast<std::uint16_t>(std::clamp<std::int64_t>(seconds, 0, UINT16_MAX)),
            .audio_ssrc = audio_ssrc(to)});
}

void FloorAnnouncer::taken(Side to) {
  const McpttId& talker = parties_[other(to)].id;
  send(to, {.type = FloorMessageType::taken,
            .granted_party = talker.empty() ? std::nullopt : std::optional(talker.str()),
            .may_request = parties_[to].sends,
            .sequence = ++sequence_,
            .audio_ssrc = audio_ssrc(other(to))});
}

void FloorAnnouncer::idle(std::initializer_list<Side> to) {
  ++sequence_;
  for (const Side side : to) send(side, {.type = FloorMessageType::idle, .sequence = sequence_});
}

void FloorAnnouncer::deny(Side to, DenyCause cause) {
  send(to, {.type = FloorMessageType::deny, .rejection = Rejection{static_cast<std::uint16_t>(cause)}});
}

void FloorAnnouncer::revoke(Side to, RevokeCause cause) {
  send(to, {.type = FloorMessageType::revoke, .rejection = Rejection{static_cast<std::uint16_t>(cause)}});
}

void FloorAnnouncer::queue_position(Side to, QueueInfo info) {
  send(to, {.type = FloorMessageType::queue_position_info, .queue = info});
}

void FloorAnnouncer::acknowledge(Side to, FloorMessageType type) {
  send(to, {.type = FloorMessageType::ack, .source = AckSource::controlling, .acknowledged = type});
}

// A party keeps the SSRC that it declared. We choose one for a party that declared none, and for a callee
// that declared the caller's.
std::uint32_t FloorAnnouncer::audio_ssrc(Side talker) const {
  const std::uint32_t callers = parties_.caller.audio_ssrc.value_or(ssrc_ + 1);
  if (talker == Side::caller) return callers;
  const std::uint32_t callees = parties_.callee.audio_ssrc.value_or(callers);
  return callees != callers ? callees : callers + 1;
}

void FloorAnnouncer::send(Side to, FloorMessage message) {
  message.ssrc = parties_[to].floor_ssrc.value_or(ssrc_);
  if (message.type != FloorMessageType::ack)
    message.indicator = floor_indicator(emergency_, parties_[to].queueing);
  transport_.send_floor_packet(to, write_floor_message(message));
}

}  // namespace mcptt::media
