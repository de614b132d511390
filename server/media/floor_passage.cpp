#include "server/media/floor_passage.hpp"

#include "stack/media/floor_message.hpp"
#include "stack/media/rtcp_app.hpp"

namespace mcptt::server {

void FloorPassage::pass(media::Side from, std::string_view datagram) {
  using Type = media::FloorMessageType;
  constexpr std::uint8_t granted_party_field = 4;
  const media::Side to = media::other(from);
  while (auto packet = media::take_app_packet(datagram, "MCPT")) {
    packet->header.ssrc = parties_[to].floor_ssrc.value_or(packet->header.ssrc);
    media::AppWriter onward(packet->header);
    while (const auto field = media::take_app_field(packet->fields)) {
      // The only talker whom the far server can name is the other party, unless that one wants privacy.
      if (field->id != granted_party_field || McpttId::parse(field->value) == parties_[from].id)
        onward.add(field->id, field->value);
    }
    std::string bytes = std::move(onward).finish();
    send_(to, bytes);

    const auto type = static_cast<Type>(packet->header.subtype);
    if (from == controller_ && (type == Type::granted || type == Type::taken || type == Type::idle))
      state_ = std::move(bytes);
  }
}

void FloorPassage::repeat_state(media::Side to) {
  if (to != controller_ && !state_.empty()) send_(to, state_);
}

}  // namespace mcptt::server
