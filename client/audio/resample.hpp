#pragma once

#include <span>
#include <vector>

namespace mcptt::client {

// The same sound at another rate, without delay, and without what the lower rate cannot carry.
std::vector<float> resample(std::span<const float> samples, unsigned from_rate, unsigned to_rate);

}  // namespace mcptt::client
