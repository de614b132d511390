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

}  // namespace

Pairing::Pairing(std::string_view fixed_point) : steps_(miller_steps(fixed_point)) {}

Number Pairing::with(std::string_view point) const {
  Field field;
  const auto at = field.enter_point(point);
  Complex value(field, at.z, Residue());
  Residue x_squared;
  field.multiply(x_squared, at.x, at.x);
  Residue real;
  Residue imaginary;
  for (const auto& step : steps_) {
    value.square();
    field.multiply(real, step.slope, at.x);
    field.add(real, real, step.offset);
    if (step.scale) {
      field.subtract(real, real, x_squared);
      field.multiply(imaginary, *step.scale, at.y);
    }
    value.multiply(real, step.scale ? imaginary : at.y);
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
