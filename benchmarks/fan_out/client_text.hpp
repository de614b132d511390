#pragma once

#include <string>

#include "benchmarks/fan_out/memory_loop.hpp"

// What the users' clients send. User 0 calls; users 1 and up are the targets.
namespace mcptt::bench {

inline constexpr std::string_view psi = "sip:mcptt-pf@mcptt.example.org";

std::string user_uri(unsigned user);

Datagram log_on(unsigned user, std::string_view token);
Datagram first_to_answer_invite(unsigned call, unsigned targets);
Datagram response_to(const Datagram& request, std::string_view status);
// The 200 to an INVITE.
Datagram answer_to(const Datagram& invite);
// The caller's ACK or BYE, given the 200 that it got.
Datagram in_dialog(const Datagram& success, std::string_view method, unsigned cseq);

}  // namespace mcptt::bench
