#pragma once

#include <openssl/bn.h>

#include <memory>
#include <stdexcept>
#include <string_view>
#include <utility>

#include "stack/keys/secret.hpp"

// OpenSSL's big numbers behind owning types, for this folder only.
namespace mcptt::keys {

// For calls that fail only when memory or randomness runs out.
template <class Outcome>
Outcome must(Outcome outcome) {
  if (!outcome) throw std::runtime_error("OpenSSL has failed");
  return outcome;
}

template <auto Free>
struct FreeWith {
  void operator()(auto* object) const { Free(object); }
};

template <class T, auto Free>
using Owned = std::unique_ptr<T, FreeWith<Free>>;

using Workspace = Owned<BN_CTX, BN_CTX_free>;
inline Workspace new_workspace() { return Workspace(must(BN_CTX_new())); }

// Never negative. Every number is treated as a secret: marked for OpenSSL's constant-time paths, and wiped.
class Number {
 public:
  Number();
  explicit Number(std::string_view big_endian);
  static Number of(BN_ULONG word);

  Number(const Number& other) : Number() { *this = other; }
  Number(Number&& other) noexcept : value_(std::exchange(other.value_, nullptr)) {}
  Number& operator=(const Number& other);
  Number& operator=(Number&& other) noexcept {
    std::swap(value_, other.value_);
    return *this;
  }
  ~Number() { BN_clear_free(value_); }

  BIGNUM* get() { return value_; }
  const BIGNUM* get() const { return value_; }
  bool is_zero() const { return BN_is_zero(value_) != 0; }
  unsigned bit(int position) const { return static_cast<unsigned>(BN_is_bit_set(value_, position)); }
  // Big-endian, with leading zeros. The number must fit.
  Secret octets(std::size_t size) const;

 private:
  BIGNUM* value_;
};

// Arithmetic modulo an odd prime. Operands are below it, except for reduce(). Any thread may use it.
class Modulus {
 public:
  explicit Modulus(const BIGNUM* prime);

  const Number& prime() const { return prime_; }
  BN_MONT_CTX* montgomery() const { return montgomery_.get(); }

  // Whether it is in 1..prime-1.
  bool is_unit(const Number& number) const;
  Number random_unit() const;

  Number reduce(const Number& number) const;
  Number sum(const Number& a, const Number& b) const;
  Number product(const Number& a, const Number& b) const;
  // Zero for zero.
  Number inverse(const Number& number) const;

 private:
  Number prime_;
  Owned<BN_MONT_CTX, BN_MONT_CTX_free> montgomery_;
};

}  // namespace mcptt::keys
