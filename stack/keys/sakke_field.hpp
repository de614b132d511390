#pragma once

#include <vector>

#include "stack/keys/sakke_parameters.hpp"

namespace mcptt::keys::sakke {

// A number modulo p in Montgomery's form. It always has room for a whole one, which swap_if() relies on.
struct Residue : Number {
  Residue();
  Residue(const Residue& other) : Residue() { *this = other; }
  Residue(Residue&&) noexcept = default;
  Residue& operator=(const Residue&) = default;
  Residue& operator=(Residue&&) noexcept = default;
};

// Without a branch on `condition`, which is 0 or 1.
void swap_if(unsigned condition, Residue& a, Residue& b);

// The point (x/z, y/z).
struct Projective {
  Residue x, y, z;
};

// Arithmetic modulo p for one thread, with no branch on a value. The result comes first, and may be an
// operand too: the inner loops allocate nothing.
class Field {
 public:
  Residue enter(const Number& number);
  Number leave(const Residue& residue);
  // `point` is 04, x and y. Its z is 1.
  Projective enter_point(std::string_view point);

  void add(Residue& result, const Residue& a, const Residue& b);
  void subtract(Residue& result, const Residue& a, const Residue& b);
  void triple(Residue& result, const Residue& a);
  void multiply(Residue& result, const Residue& a, const Residue& b);
  // a1 b2 + a2 b1 in one multiplication, given a1 b1 and a2 b2.
  void cross(Residue& result, const Residue& a1, const Residue& a2, const Residue& b1, const Residue& b2,
             const Residue& a1_b1, const Residue& a2_b2);
  Residue inverse(const Residue& a);
  // For the price of one inversion. If one is zero, all become zero.
  void invert_all(std::vector<Residue>& all);

  // Adds `other`, which may be `point` itself. Both are multiples of P.
  void add_to(Projective& point, const Projective& other);
  // Adds (x, y), in less time. If the two have the same x, z becomes zero and stays so.
  void add_distinct_to(Projective& point, const Residue& x, const Residue& y);

 private:
  const Modulus& modulus_ = parameters().field;
  const BIGNUM* p_ = modulus_.prime().get();
  BN_MONT_CTX* montgomery_ = modulus_.montgomery();
  Workspace workspace_ = new_workspace();
  Residue spare_, factor_;
  Residue xx_, yy_, zz_, xy_, xz_, yz_, s_, t_, u_, v_;  // of the points' additions
};

}  // namespace mcptt::keys::sakke
