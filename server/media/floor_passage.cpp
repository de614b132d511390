#include "server/media/floor_passage.hpp"

#include "stack/media/floor_message.hpp"
#include "stack/media/rtcp_app.hpp"

namespace mcptt::server {

void FloorPassage::pass(media::Side from, std::string_view datagram) {
  using Type = media::FloorMessageType;
  const media::Side to = media::other(from);
  while (auto packet = media::take_app_packet(datagram, "MCPT")) {
    packet->header.ssrc = floor_ssrc_[to].value_or(packet->header.ssrc);
    media::AppWriter onward(packet->header);
    while (const auto field = media::take_app_field(packet->fields)) onward.add(field->id, field->value);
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
