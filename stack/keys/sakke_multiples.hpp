#pragma once

#include <array>
#include <cstdint>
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
  // An x and a y, each after a word that is not zero: OpenSSL reads leading zeros in a different time.
  using Entry = std::array<std::uint64_t, 2 * (1 + field_bits / 64)>;
  // Entry n is the fixed point plus those of the comb's teeth that n's bits name. Without that first term,
  // entry 0 would be the point at infinity.
  using Comb = std::vector<Entry>;

  static Entry pack(const Residue& x, const Residue& y);
  static void pick(const Comb& comb, unsigned wanted, Residue& x, Residue& y);

  Projective start_;
  std::vector<Comb> combs_;
  Number correction_;  // added to a factor, it cancels the start and those first terms
};

}  // namespace mcptt::keys::sakke
