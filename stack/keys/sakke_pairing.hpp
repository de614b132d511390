#pragma once

#include <vector>

#include "stack/keys/sakke_miller_steps.hpp"

// RFC 6508 3.2. A pairing's value u + iv counts only up to a factor modulo p, and is given as v/u (2.1).
namespace mcptt::keys::sakke {

// Pairings with one fixed point. The pairing is symmetric, so the lines of Miller's loop can be those through
// that point's multiples, and are found only once. They take half a megabyte, and are as secret as the point.
class Pairing {
 public:
  // Points are 04, x and y, and on the curve.
  explicit Pairing(std::string_view fixed_point);
  Number with(std::string_view point) const;

 private:
  std::vector<MillerStep> steps_;
};

// `exponent` is below q. The steps are the same for every one.
Number power_of_g(const Number& exponent);

}  // namespace mcptt::keys::sakke
