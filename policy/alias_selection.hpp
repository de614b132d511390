#pragma once

#include <cstdint>

namespace mcptt::policy {

// Who gets a private call to a functional alias that several users hold (TS 23.379 10.7.2.2.1 note 2).
enum class AliasSelection : std::uint8_t { longest_held, in_turn, least_busy, nearest, refuse };

}  // namespace mcptt::policy
