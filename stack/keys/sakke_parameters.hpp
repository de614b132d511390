#pragma once

#include "stack/keys/curve.hpp"

namespace mcptt::keys::sakke {

inline constexpr int field_bits = 1024;
inline constexpr std::size_t field_size = field_bits / 8;

// Parameter set 1 (RFC 6509 appendix A): y^2 = x^3 - 3x modulo p, with a base point P of order q = (p+1)/4.
struct Parameters {
  Modulus field;
  Curve curve;
  Number g;  // the pairing of P with itself
};

const Parameters& parameters();

}  // namespace mcptt::keys::sakke
