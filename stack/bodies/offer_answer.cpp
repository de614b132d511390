#include "stack/bodies/offer_answer.hpp"

#include <algorithm>

namespace mcptt::bodies {

Direction answer_direction(Direction offered, Direction wanted) {
  const bool may_receive = receives(wanted) && sends(offered);
  if (sends(wanted) && receives(offered)) return may_receive ? Direction::sendrecv : Direction::sendonly;
  return may_receive ? Direction::recvonly : Direction::inactive;
}

ControlStream answer_to(const ControlStream& offered, const Address& address, std::uint8_t highest_priority,
                        std::uint32_t floor_ssrc) {
  ControlStream control{
      .address = address, .queueing = offered.queueing, .no_floor_control = offered.no_floor_control};
  if (offered.priority) control.priority = std::min(*offered.priority, highest_priority);
  if (offered.floor_ssrc) control.floor_ssrc = floor_ssrc;
  return control;
}

bool is_within(const Sdp& sdp, Family family) {
  const auto reachable = [&](const Address& address) {
    return address.host.is_unspecified() || address.host.family() == family;
  };
  return sdp.speech && reachable(sdp.speech->rtp) && (!sdp.control || reachable(sdp.control->address));
}

Sdp following(const Sdp& last, Sdp next) {
  next.session_id = last.session_id;
  next.version = last.version;
  next.layout = layout_of(next);
  if (next != last) ++next.version;
  return next;
}

}  // namespace mcptt::bodies
