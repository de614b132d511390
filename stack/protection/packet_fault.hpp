#pragma once

#include <cstdint>

namespace mcptt::protection {

// Why a protected packet is refused. One that is cut short or under an unknown key is unauthentic.
enum class PacketFault : std::uint8_t { unauthentic, replayed };

}  // namespace mcptt::protection
