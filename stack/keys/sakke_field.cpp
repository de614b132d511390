#include "stack/keys/sakke_field.hpp"

namespace mcptt::keys::sakke {

Residue::Residue() {
  must(BN_set_bit(get(), field_bits - 1));
  BN_zero(get());
}

void swap_if(unsigned condition, Residue& a, Residue& b) {
  BN_consttime_swap(condition, a.get(), b.get(), field_bits / BN_BITS2);
}

Residue Field::enter(const Number& number) {
  Residue residue;
  must(BN_to_montgomery(residue.get(), number.get(), montgomery_, workspace_.get()));
  return residue;
}

Number Field::leave(const Residue& residue) {
  Number number;
  must(BN_from_montgomery(number.get(), residue.get(), montgomery_, workspace_.get()));
  return number;
}

Projective Field::enter_point(std::string_view point) {
  return {enter(Number(point.substr(1, field_size))), enter(Number(point.substr(1 + field_size))),
          enter(Number::of(1))};
}

void Field::add(Residue& result, const Residue& a, const Residue& b) {
  must(BN_mod_add_quick(result.get(), a.get(), b.get(), p_));
}

// BN_mod_sub_quick would branch on the sign of the difference.
void Field::subtract(Residue& result, const Residue& a, const Residue& b) {
  must(BN_usub(spare_.get(), p_, b.get()));
  add(result, a, spare_);
}

void Field::triple(Residue& result, const Residue& a) {
  add(spare_, a, a);
  add(result, a, spare_);
}

void Field::multiply(Residue& result, const Residue& a, const Residue& b) {
  must(BN_mod_mul_montgomery(result.get(), a.get(), b.get(), montgomery_, workspace_.get()));
}

void Field::cross(Residue& result, const Residue& a1, const Residue& a2, const Residue& b1, const Residue& b2,
                  const Residue& a1_b1, const Residue& a2_b2) {
  add(factor_, b1, b2);
  add(result, a1, a2);
  multiply(result, result, factor_);
  add(factor_, a1_b1, a2_b2);
  subtract(result, result, factor_);
}

Residue Field::inverse(const Residue& a) { return enter(modulus_.inverse(leave(a))); }

void Field::invert_all(std::vector<Residue>& all) {
  std::vector<Residue> earlier(all.size());
  Residue product = enter(Number::of(1));
  for (std::size_t i = 0; i < all.size(); ++i) {
    earlier[i] = product;
    multiply(product, product, all[i]);
  }
  Residue remaining = inverse(product);
  for (std::size_t i = all.size(); i-- > 0;) {
    multiply(earlier[i], earlier[i], remaining);
    multiply(remaining, remaining, all[i]);
  }
  all = std::move(earlier);
}

// The complete addition law (Renes, Costello and Batina, 2016) with a = -3 and b = 0. It has no special case
// among points of odd order.
void Field::add_to(Projective& point, const Projective& other) {
  multiply(xx_, point.x, other.x);
  multiply(yy_, point.y, other.y);
  multiply(zz_, point.z, other.z);
  cross(xy_, point.x, point.y, other.x, other.y, xx_, yy_);
  cross(xz_, point.x, point.z, other.x, other.z, xx_, zz_);
  cross(yz_, point.y, point.z, other.y, other.z, yy_, zz_);

  subtract(s_, xx_, zz_);  // s = 3 (xx - zz)
  triple(s_, s_);
  triple(t_, zz_);  // t = 3 (xx + 3 zz)
  add(t_, t_, xx_);
  triple(t_, t_);
  triple(xz_, xz_);  // u, v = yy +- 3 xz
  add(u_, yy_, xz_);
  subtract(v_, yy_, xz_);

  multiply(point.x, xy_, u_);  // x = xy u + yz t
  multiply(factor_, yz_, t_);
  add(point.x, point.x, factor_);
  multiply(point.y, u_, v_);  // y = u v - s t
  multiply(factor_, s_, t_);
  subtract(point.y, point.y, factor_);
  multiply(point.z, yz_, v_);  // z = yz v + xy s
  multiply(factor_, xy_, s_);
  add(point.z, point.z, factor_);
}

void Field::add_distinct_to(Projective& point, const Residue& x, const Residue& y) {
  multiply(u_, y, point.z);  // the chord's slope is u / v
  subtract(u_, u_, point.y);
  multiply(v_, x, point.z);
  subtract(v_, v_, point.x);
  multiply(s_, v_, v_);  // s = v^2 x; t = v^3
  multiply(t_, s_, v_);
  multiply(s_, s_, point.x);

  multiply(xx_, u_, u_);  // xx = u^2 z - t - 2 s
  multiply(xx_, xx_, point.z);
  add(factor_, s_, s_);
  add(factor_, factor_, t_);
  subtract(xx_, xx_, factor_);

  multiply(point.x, v_, xx_);
  subtract(s_, s_, xx_);  // y = u (s - xx) - t y
  multiply(s_, s_, u_);
  multiply(point.y, point.y, t_);
  subtract(point.y, s_, point.y);
  multiply(point.z, point.z, t_);
}

}  // namespace mcptt::keys::sakke
