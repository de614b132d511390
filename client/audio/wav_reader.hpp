#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "stack/base/result.hpp"

namespace mcptt::client {

// A sound file of any sample format, rate and number of channels, as 16 kHz mono. The error names the file.
Result<std::vector<std::int16_t>> read_wav(const std::string& path);

}  // namespace mcptt::client
