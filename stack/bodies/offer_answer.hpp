#pragma once

#include "stack/bodies/sdp.hpp"

// The rules of RFC 3264 that server and client both follow.
namespace mcptt::bodies {

// 6.1: as much of what the answerer wants as the offer allows.
Direction answer_direction(Direction offered, Direction wanted);

// TS 24.380 14.3: a server's answer at `address`. It holds only what was offered, and takes up no request for
// the floor.
ControlStream answer_to(const ControlStream& offered, const Address& address, std::uint8_t highest_priority,
                        std::uint32_t floor_ssrc);

// Whether it has a speech stream, and an agent with addresses of that family can send to all its streams.
bool is_within(const Sdp& sdp, Family family);

// 8: `next` with the origin of `last`, and a higher version if anything else differs.
Sdp following(const Sdp& last, Sdp next);

}  // namespace mcptt::bodies
