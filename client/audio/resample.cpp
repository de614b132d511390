#include "client/audio/resample.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numbers>

namespace mcptt::client {
namespace {

// Together these keep the filter flat to 7 kHz at 16 kHz, and over 70 dB down from 8 kHz on.
constexpr double cutoff = 0.935;  // of the lower rate's Nyquist frequency
constexpr std::size_t zero_crossings = 44;
constexpr std::size_t steps_per_crossing = 256;

// A sinc under a Blackman window, tabulated.
class LowPass {
 public:
  LowPass() : table_(zero_crossings * steps_per_crossing + 2) {
    table_[0] = 1;
    for (std::size_t step = 1; step < zero_crossings * steps_per_crossing; ++step) {
      const double x = std::numbers::pi * static_cast<double>(step) / steps_per_crossing;
      const double window =
          0.42 + 0.5 * std::cos(x / zero_crossings) + 0.08 * std::cos(2 * x / zero_crossings);
      table_[step] = window * std::sin(x) / x;
    }
  }

  // `distance` is in zero crossings from the centre, and within the filter.
  double at(double distance) const {
    const double position = std::abs(distance) * steps_per_crossing;
    const auto step = static_cast<std::size_t>(position);
    return table_[step] + (position - static_cast<double>(step)) * (table_[step + 1] - table_[step]);
  }

 private:
  std::vector<double> table_;
};

}  // namespace

std::vector<float> resample(std::span<const float> samples, unsigned from_rate, unsigned to_rate) {
  if (from_rate == to_rate) return {samples.begin(), samples.end()};

  const LowPass filter;
  const double crossings_per_sample = cutoff * std::min(from_rate, to_rate) / from_rate;
  const double reach = zero_crossings / crossings_per_sample;
  std::vector<float> result((std::uint64_t{samples.size()} * to_rate + from_rate - 1) / from_rate);

  for (std::size_t out = 0; out < result.size(); ++out) {
    const double centre = static_cast<double>(out) * from_rate / to_rate;
    const auto first = static_cast<std::size_t>(std::max(0.0, std::ceil(centre - reach)));
    const auto end = std::min(samples.size(), static_cast<std::size_t>(centre + reach) + 1);
    double sum = 0;
    for (std::size_t in = first; in < end; ++in) {
      sum += samples[in] * filter.at((static_cast<double>(in) - centre) * crossings_per_sample);
    }
    result[out] = static_cast<float>(sum * crossings_per_sample);
  }
  return result;
}

}  // namespace mcptt::client
