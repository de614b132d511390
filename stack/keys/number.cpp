#include "stack/keys/number.hpp"

#include "stack/security/octets.hpp"

namespace mcptt::keys {

Number::Number() : value_(must(BN_new())) { BN_set_flags(value_, BN_FLG_CONSTTIME); }

Number::Number(std::string_view big_endian) : Number() {
  must(BN_bin2bn(security::octets(big_endian), static_cast<int>(big_endian.size()), value_));
}

Number Number::of(BN_ULONG word) {
  Number number;
  must(BN_set_word(number.get(), word));
  return number;
}

Number& Number::operator=(const Number& other) {
  if (this != &other) must(BN_copy(value_, other.value_));
  return *this;
}

Secret Number::octets(std::size_t size) const {
  Secret written(size);
  must(BN_bn2binpad(value_, security::writable_octets(written.data()), static_cast<int>(size)) >= 0);
  return written;
}

Modulus::Modulus(const BIGNUM* prime) : montgomery_(must(BN_MONT_CTX_new())) {
  must(BN_copy(prime_.get(), prime));
  must(BN_MONT_CTX_set(montgomery(), prime, new_workspace().get()));
}

bool Modulus::is_unit(const Number& number) const {
  return !number.is_zero() && BN_cmp(number.get(), prime_.get()) < 0;
}

Number Modulus::random_unit() const {
  Number number;
  while (number.is_zero()) must(BN_priv_rand_range(number.get(), prime_.get()));
  return number;
}

Number Modulus::reduce(const Number& number) const {
  Number result;
  must(BN_nnmod(result.get(), number.get(), prime_.get(), new_workspace().get()));
  return result;
}

Number Modulus::sum(const Number& a, const Number& b) const {
  Number result;
  must(BN_mod_add_quick(result.get(), a.get(), b.get(), prime_.get()));
  return result;
}

Number Modulus::product(const Number& a, const Number& b) const {
  const auto workspace = new_workspace();
  Number result;
  must(BN_to_montgomery(result.get(), a.get(), montgomery(), workspace.get()));
  must(BN_mod_mul_montgomery(result.get(), result.get(), b.get(), montgomery(), workspace.get()));
  return result;
}

// By Fermat's little theorem, since Euclid's algorithm takes a time that depends on the number.
Number Modulus::inverse(const Number& number) const {
  Number exponent = prime_;
  must(BN_sub_word(exponent.get(), 2));
  Number result;
  must(BN_mod_exp_mont_consttime(result.get(), number.get(), exponent.get(), prime_.get(),
                                 new_workspace().get(), montgomery()));
  return result;
}

}  // namespace mcptt::keys
