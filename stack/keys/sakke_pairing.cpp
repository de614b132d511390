#include "stack/keys/sakke_pairing.hpp"

namespace mcptt::keys::sakke {
namespace {

// u + iv, where i^2 = -1.
class Complex {
 public:
  Complex(Field& field, Residue u, Residue v) : field_(field), u_(std::move(u)), v_(std::move(v)) {}

  void square() {
    field_.add(first_, u_, v_);
    field_.subtract(second_, u_, v_);
    field_.multiply(v_, u_, v_);
    field_.add(v_, v_, v_);
    field_.multiply(u_, first_, second_);
  }

  void multiply(const Residue& real, const Residue& imaginary) {
    field_.multiply(first_, u_, real);
    field_.multiply(second_, v_, imaginary);
    field_.cross(v_, u_, v_, real, imaginary, first_, second_);
    field_.subtract(u_, first_, second_);
  }

  // By 1 + i `ratio`, with the same work whether `condition` is 0 or 1.
  void multiply_if(unsigned condition, const Residue& ratio) {
    field_.multiply(first_, v_, ratio);
    field_.subtract(first_, u_, first_);
    field_.multiply(second_, u_, ratio);
    field_.add(second_, v_, second_);
    swap_if(condition, u_, first_);
    swap_if(condition, v_, second_);
  }

  Number ratio() {
    field_.multiply(first_, v_, field_.inverse(u_));
    return field_.leave(first_);
  }

 private:
  Field& field_;
  Residue u_, v_;
  Residue first_, second_;
};

// The non-adjacent form of q - 1 after its leading one, from the top. Two digits in three are zero.
std::vector<int> loop_digits() {
  Number once = parameters().curve.order().prime();
  must(BN_sub_word(once.get(), 1));
  Number thrice = once;
  must(BN_mul_word(thrice.get(), 3));
  std::vector<int> digits;
  digits.reserve(field_bits);
  for (int position = BN_num_bits(thrice.get()) - 2; position > 0; --position)
    digits.push_back(static_cast<int>(thrice.bit(position)) - static_cast<int>(once.bit(position)));
  return digits;
}

// Walks through the multiples of a point, and keeps each step's line as two fractions with one denominator.
class MillerWalk {
 public:
  explicit MillerWalk(std::string_view point) : start_(field_.enter_point(point)) {
    field_.subtract(opposite_.y, Residue(), start_.y);
  }

  std::vector<Pairing::Line> lines() && {
    for (const int digit : loop_digits()) {
      double_along_tangent();
      if (digit != 0) add_along_chord(digit > 0 ? start_ : opposite_);
    }
    divide_all();
    return std::move(lines_);
  }

 private:
  // slope = 3 (x^2 - z^2) / 2yz; offset = (y^2 + 6xz) / 2yz
  void double_along_tangent() {
    auto& line = lines_.emplace_back();
    auto& denominator = denominators_.emplace_back();
    line.is_tangent = true;
    field_.add(term_, at_.x, at_.z);
    field_.subtract(line.slope, at_.x, at_.z);
    field_.multiply(line.slope, line.slope, term_);
    field_.triple(line.slope, line.slope);
    field_.add(term_, at_.z, at_.z);
    field_.multiply(denominator, at_.y, term_);
    field_.multiply(term_, at_.x, term_);
    field_.triple(term_, term_);
    field_.multiply(line.offset, at_.y, at_.y);
    field_.add(line.offset, line.offset, term_);
    field_.add_to(at_, at_);
  }

  // To (a, b): slope = (y - bz) / (x - az); offset = (ay - bx) / (x - az)
  void add_along_chord(const Projective& to) {
    auto& line = lines_.emplace_back();
    auto& denominator = denominators_.emplace_back();
    field_.multiply(term_, to.y, at_.z);
    field_.subtract(line.slope, at_.y, term_);
    field_.multiply(term_, to.x, at_.z);
    field_.subtract(denominator, at_.x, term_);
    field_.multiply(line.offset, to.x, at_.y);
    field_.multiply(term_, to.y, at_.x);
    field_.subtract(line.offset, line.offset, term_);
    field_.add_to(at_, to);
  }

  // With one inversion: that of the product of all the denominators.
  void divide_all() {
    std::vector<Residue> earlier(lines_.size());
    Residue product = start_.z;
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      earlier[i] = product;
      field_.multiply(product, product, denominators_[i]);
    }
    Residue inverse = field_.inverse(product);
    for (std::size_t i = lines_.size(); i-- > 0;) {
      field_.multiply(term_, inverse, earlier[i]);
      field_.multiply(lines_[i].slope, lines_[i].slope, term_);
      field_.multiply(lines_[i].offset, lines_[i].offset, term_);
      field_.multiply(inverse, inverse, denominators_[i]);
    }
  }

  Field field_;
  Projective start_;
  Projective opposite_ = start_;
  Projective at_ = start_;
  Residue term_;
  std::vector<Pairing::Line> lines_;
  std::vector<Residue> denominators_;
};

}  // namespace

Pairing::Pairing(std::string_view fixed_point) : lines_(MillerWalk(fixed_point).lines()) {}

Number Pairing::with(std::string_view point) const {
  Field field;
  const auto at = field.enter_point(point);
  Complex value(field, at.z, Residue());
  Residue real;
  for (const auto& line : lines_) {
    if (line.is_tangent) value.square();
    field.multiply(real, line.slope, at.x);
    field.add(real, real, line.offset);
    value.multiply(real, at.y);
  }
  value.square();  // to the power (p + 1)/q
  value.square();
  return value.ratio();
}

Number power_of_g(const Number& exponent) {
  // Adding 4q changes no power, and gives every exponent the length of p.
  Number padded;
  must(BN_lshift(padded.get(), parameters().curve.order().prime().get(), 2));
  must(BN_uadd(padded.get(), padded.get(), exponent.get()));

  Field field;
  const auto g = field.enter(parameters().g);
  Complex power(field, field.enter(Number::of(1)), g);
  for (int position = field_bits - 2; position >= 0; --position) {
    power.square();
    power.multiply_if(padded.bit(position), g);
  }
  return power.ratio();
}

}  // namespace mcptt::keys::sakke
