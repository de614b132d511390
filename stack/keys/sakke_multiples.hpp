#pragma once

#include <vector>

#include "stack/keys/sakke_field.hpp"

namespace mcptt::keys::sakke {

// Secret multiples of one fixed point, by Lim and Lee's combs. OpenSSL's ladder alone would take longer than
// all the rest of a recovery. Every factor takes the same steps, and reads every entry of the tables.
class Multiples {
 public:
  // Points are 04, x and y. The fixed one is a multiple of P.
  explicit Multiples(std::string_view fixed_point);

  // Whether `point` is [factor] of the fixed one. `factor` is below q.
  bool is_multiple(const Number& factor, std::string_view point) const;

 private:
  // Entry n is the fixed point plus those of the comb's teeth that n's bits name. Without that first term,
  // entry 0 would hold zeros, which OpenSSL multiplies in a different time.
  using Comb = std::vector<Projective>;

  std::vector<Comb> combs_;
  Number correction_;  // added to a factor, it cancels those first terms
};

}  // namespace mcptt::keys::sakke
