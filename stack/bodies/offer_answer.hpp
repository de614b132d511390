#pragma once

#include "stack/bodies/sdp.hpp"

// The rules of RFC 3264 that server and client both follow.
namespace mcptt::bodies {

// 6.1: as much of what the answerer wants as the offer allows.
Direction answer_direction(Direction offered, Direction wanted);

// 8: `next` with the origin of `last`, and a higher version if anything else differs.
Sdp following(const Sdp& last, Sdp next);

}  // namespace mcptt::bodies
