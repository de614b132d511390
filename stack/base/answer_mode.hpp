#pragma once

#include <cstdint>

namespace mcptt {

// A value of Answer-Mode or Priv-Answer-Mode (RFC 5373), or a client's answer-mode setting (RFC 4354).
enum class AnswerMode : std::uint8_t { automatic, manual };

}  // namespace mcptt
