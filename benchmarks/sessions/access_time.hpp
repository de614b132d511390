#pragma once

#include "benchmarks/sessions/rig.hpp"
#include "benchmarks/sessions/server.hpp"

namespace mcptt::bench {

// Places `calls` of each kind in turn, and prints the times from the press until the floor was granted.
void measure_access_time(Rig& rig, Server& server, Duration delay, std::size_t calls);

}  // namespace mcptt::bench
