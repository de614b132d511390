#include "stack/bodies/offer_answer.hpp"

namespace mcptt::bodies {

Direction answer_direction(Direction offered, Direction wanted) {
  const bool may_receive = receives(wanted) && sends(offered);
  if (sends(wanted) && receives(offered)) return may_receive ? Direction::sendrecv : Direction::sendonly;
  return may_receive ? Direction::recvonly : Direction::inactive;
}

Sdp following(const Sdp& last, Sdp next) {
  next.session_id = last.session_id;
  next.version = last.version;
  next.layout = layout_of(next);
  if (next != last) ++next.version;
  return next;
}

}  // namespace mcptt::bodies
