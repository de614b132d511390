#pragma once

#include <openssl/ec.h>

#include "stack/keys/number.hpp"

namespace mcptt::keys {

using Point = Owned<EC_POINT, EC_POINT_clear_free>;

// An elliptic curve with a base point of prime order. Any thread may use it.
class Curve {
 public:
  using Group = Owned<EC_GROUP, EC_GROUP_free>;
  explicit Curve(Group group);

  const Modulus& order() const { return order_; }

  // Null unless `octets` are 04, x and y of a point on the curve.
  Point decode(std::string_view octets) const;
  // The point at infinity is the one octet 00.
  Secret encode(const Point& point) const;
  Secret encoded_base() const;
  bool is_infinite(const Point& point) const;

  // These two take the same time for every `factor`.
  Point multiple_of_base(const Number& factor) const;
  Point multiple(const Number& factor, const Point& point) const;

  // [a]base + [b]point, for public numbers only.
  Point combination(const Number& a, const Number& b, const Point& point) const;
  Point sum(const Point& a, const Point& b) const;

 private:
  Point new_point() const;
  Point multiply(const BIGNUM* of_base, const BIGNUM* of_point, const EC_POINT* point) const;
  Secret encode(const EC_POINT* point) const;

  Group group_;
  Modulus order_;
  std::size_t point_size_;
};

}  // namespace mcptt::keys
