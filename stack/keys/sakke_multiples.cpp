#include "stack/keys/sakke_multiples.hpp"

#include <openssl/crypto.h>

namespace mcptt::keys::sakke {
namespace {

constexpr int comb_count = 8;
constexpr int teeth = 4;
constexpr int tooth_gap = field_bits / (comb_count * teeth);

unsigned bits_under(int comb, int shift, const Number& factor) {
  unsigned bits = 0;
  for (int tooth = 0; tooth < teeth; ++tooth)
    bits |= factor.bit((comb * teeth + tooth) * tooth_gap + shift) << tooth;
  return bits;
}

void pick(Projective& picked, const std::vector<Projective>& entries, unsigned wanted, Projective& spare) {
  for (unsigned index = 0; index < entries.size(); ++index) {
    const unsigned is_wanted = ((index ^ wanted) - 1U) >> 31U;
    spare = entries[index];
    swap_if(is_wanted, picked.x, spare.x);
    swap_if(is_wanted, picked.y, spare.y);
    swap_if(is_wanted, picked.z, spare.z);
  }
}

// Whether numerator / denominator = value
bool is_quotient(Field& field, const Residue& numerator, const Residue& denominator, const Residue& value) {
  Residue product;
  field.multiply(product, value, denominator);
  return CRYPTO_memcmp(product.octets(field_size).data(), numerator.octets(field_size).data(), field_size) ==
         0;
}

}  // namespace

Multiples::Multiples(std::string_view fixed_point) {
  Field field;
  const auto fixed = field.enter_point(fixed_point);
  auto tooth = fixed;
  combs_.assign(comb_count, Comb{fixed});
  for (auto& comb : combs_) {
    comb.resize(1U << teeth);
    for (std::size_t filled = 1; filled < comb.size(); filled *= 2) {
      for (std::size_t i = 0; i < filled; ++i) field.add_to(comb[filled + i] = comb[i], tooth);
      for (int i = 0; i < tooth_gap; ++i) field.add_to(tooth, tooth);
    }
  }

  // is_multiple() starts from the fixed point, and each comb adds it again at each shift.
  Number surplus;
  must(BN_set_bit(surplus.get(), tooth_gap));
  must(BN_mul_word(surplus.get(), comb_count + 1));
  must(BN_sub_word(surplus.get(), comb_count));
  must(BN_usub(correction_.get(), parameters().curve.order().prime().get(), surplus.get()));
}

bool Multiples::is_multiple(const Number& factor, std::string_view point) const {
  const auto corrected = parameters().curve.order().sum(factor, correction_);
  Field field;
  Projective sum = combs_.front().front();
  Projective picked;
  Projective spare;
  for (int shift = tooth_gap - 1; shift >= 0; --shift) {
    field.add_to(sum, sum);
    for (int comb = 0; comb < comb_count; ++comb) {
      pick(picked, combs_[comb], bits_under(comb, shift, corrected), spare);
      field.add_to(sum, picked);
    }
  }
  const auto expected = field.enter_point(point);
  const bool same_x = is_quotient(field, sum.x, sum.z, expected.x);
  const bool same_y = is_quotient(field, sum.y, sum.z, expected.y);
  return same_x && same_y && !sum.z.is_zero();
}

}  // namespace mcptt::keys::sakke
