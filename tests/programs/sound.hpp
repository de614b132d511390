#pragma once

#include <cstdint>
#include <vector>

namespace mcptt::test {

using Sound = std::vector<std::int16_t>;

// One second.
Sound sweep(double from_hertz, double to_hertz);
// The best normalised correlation, allowing for the codec's delay.
double likeness(const Sound& said, const Sound& heard);

}  // namespace mcptt::test
