#include "tests/programs/sound.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mcptt::test {

Sound sweep(double from_hertz, double to_hertz) {
  Sound sound;
  for (int i = 0; i < 16000; ++i) {
    const double t = i / 16000.0;
    const double turns = from_hertz * t + (to_hertz - from_hertz) * t * t / 2;
    sound.push_back(static_cast<std::int16_t>(9000 * std::sin(2 * std::numbers::pi * turns)));
  }
  return sound;
}

double likeness(const Sound& said, const Sound& heard) {
  double best = 0;
  for (std::size_t delay = 0; delay < 160; ++delay) {
    double both = 0;
    double said_energy = 1;
    double heard_energy = 1;
    for (std::size_t i = 0; i < said.size() && i + delay < heard.size(); ++i) {
      both += said[i] * heard[i + delay];
      said_energy += said[i] * said[i];
      heard_energy += heard[i + delay] * heard[i + delay];
    }
    best = std::max(best, both / std::sqrt(said_energy * heard_energy));
  }
  return best;
}

}  // namespace mcptt::test
