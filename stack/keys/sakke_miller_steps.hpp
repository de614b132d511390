#pragma once

#include <optional>
#include <vector>

#include "stack/keys/sakke_field.hpp"

namespace mcptt::keys::sakke {

// What one turn of Miller's loop multiplies by, as a function of the other point (x, y).
// - A turn that only doubles has a line: slope x + offset + iy.
// - One that also adds has the parabola that stands for its two lines (Eisentraeger, Lauter and Montgomery,
//   2003): slope x + offset - x^2 + i scale y.
struct MillerStep {
  Residue slope, offset;
  std::optional<Residue> scale;
};

// The turns that take `point`, which is 04, x and y, to its multiple by q - 1.
std::vector<MillerStep> miller_steps(std::string_view point);

}  // namespace mcptt::keys::sakke
