#pragma once

#include <chrono>
#include <optional>
#include <string>

namespace mcptt::ctl {

// "20s", "10m", "2h", "7d", or a bare number of seconds. Never zero.
std::optional<std::chrono::seconds> parse_span(std::string_view text);

// RFC 3339, from so long ago or from a date in UTC. A whole time is left for the server to check.
std::optional<std::string> time_for_server(const std::string& text);

}  // namespace mcptt::ctl
