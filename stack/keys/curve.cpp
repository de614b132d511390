#include "stack/keys/curve.hpp"

#include <openssl/err.h>

#include "stack/security/octets.hpp"

namespace mcptt::keys {

Curve::Curve(Group group)
    : group_(std::move(group)),
      order_(EC_GROUP_get0_order(group_.get())),
      point_size_(1 + 2 * static_cast<std::size_t>(EC_GROUP_get_degree(group_.get()) / 8)) {}

Point Curve::decode(std::string_view octets) const {
  if (octets.size() != point_size_ || octets[0] != POINT_CONVERSION_UNCOMPRESSED) return nullptr;
  auto point = new_point();
  if (EC_POINT_oct2point(group_.get(), point.get(), security::octets(octets), octets.size(), nullptr) == 1)
    return point;
  ERR_clear_error();  // or TLS on this thread would take the error for its own
  return nullptr;
}

Secret Curve::encode(const Point& point) const { return encode(point.get()); }

Secret Curve::encoded_base() const { return encode(EC_GROUP_get0_generator(group_.get())); }

bool Curve::is_infinite(const Point& point) const {
  return EC_POINT_is_at_infinity(group_.get(), point.get()) == 1;
}

Point Curve::multiple_of_base(const Number& factor) const { return multiply(factor.get(), nullptr, nullptr); }

Point Curve::multiple(const Number& factor, const Point& point) const {
  return multiply(nullptr, factor.get(), point.get());
}

Point Curve::combination(const Number& a, const Number& b, const Point& point) const {
  return multiply(a.get(), b.get(), point.get());
}

Point Curve::sum(const Point& a, const Point& b) const {
  auto result = new_point();
  must(EC_POINT_add(group_.get(), result.get(), a.get(), b.get(), nullptr));
  return result;
}

Point Curve::new_point() const { return Point(must(EC_POINT_new(group_.get()))); }

// OpenSSL takes its constant-time path when there is one factor, and the group has an order and a cofactor.
Point Curve::multiply(const BIGNUM* of_base, const BIGNUM* of_point, const EC_POINT* point) const {
  auto result = new_point();
  must(EC_POINT_mul(group_.get(), result.get(), of_base, point, of_point, nullptr));
  return result;
}

Secret Curve::encode(const EC_POINT* point) const {
  Secret octets(point_size_);
  const auto size = must(EC_POINT_point2oct(group_.get(), point, POINT_CONVERSION_UNCOMPRESSED,
                                            security::writable_octets(octets.data()), point_size_, nullptr));
  return Secret(octets.view().substr(0, size));
}

}  // namespace mcptt::keys
