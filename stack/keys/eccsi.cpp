#include "stack/keys/eccsi.hpp"

#include <openssl/obj_mac.h>

#include "stack/keys/curve.hpp"
#include "stack/keys/digest.hpp"

namespace mcptt::keys::eccsi {
namespace {

constexpr std::size_t scalar_size = 32;

const Curve& p256() {
  static const Curve curve(Curve::Group(must(EC_GROUP_new_by_curve_name(NID_X9_62_prime256v1))));
  return curve;
}

const Modulus& scalars() { return p256().order(); }

Number scalar_of(const Secret& digest) { return scalars().reduce(Number(digest.view())); }

std::optional<Number> unit_of(std::string_view octets) {
  Number number(octets);
  if (!scalars().is_unit(number)) return std::nullopt;
  return number;
}

// HS
Secret identity_digest(Identity identity, std::string_view token) {
  return digest_of({p256().encoded_base().view(), identity.kms_key, identity.id, token});
}

// HE
Number message_digest(Identity signer, std::string_view token, std::string_view r, std::string_view message) {
  return scalar_of(digest_of({identity_digest(signer, token).view(), r, message}));
}

// Y, which is [SSK]G. Null when a point is off the curve.
Point verification_key(Identity identity, std::string_view token) {
  const auto kms_point = p256().decode(identity.kms_key);
  const auto token_point = p256().decode(token);
  if (!kms_point || !token_point) return nullptr;
  return p256().sum(p256().multiple(scalar_of(identity_digest(identity, token)), token_point), kms_point);
}

// Empty for the point at infinity.
std::string x_of(const Point& point) {
  return std::string(p256().encode(point).view().substr(1, scalar_size));
}

}  // namespace

Secret random_scalar() { return scalars().random_unit().octets(scalar_size); }

bool is_point(std::string_view octets) { return p256().decode(octets) != nullptr; }

std::optional<std::string> public_key(const Secret& master) {
  const auto factor = unit_of(master.view());
  if (!factor) return std::nullopt;
  return std::string(p256().encode(p256().multiple_of_base(*factor)).view());
}

std::optional<SigningKey> issue(const Secret& master, Identity owner, const Secret& ephemeral) {
  auto token = public_key(ephemeral);
  if (!token) return std::nullopt;
  const auto hs = scalar_of(identity_digest(owner, *token));
  const auto secret = scalars().sum(Number(master.view()), scalars().product(hs, Number(ephemeral.view())));
  if (hs.is_zero() || secret.is_zero()) return std::nullopt;
  return SigningKey{secret.octets(scalar_size), std::move(*token)};
}

bool is_key_of(Identity owner, const SigningKey& key) {
  const auto expected = verification_key(owner, key.token);
  return expected && public_key(key.secret) == p256().encode(expected).view();
}

std::optional<std::string> sign(Identity signer, const SigningKey& key, std::string_view message,
                                const Secret& ephemeral) {
  const auto j = unit_of(ephemeral.view());
  if (!j) return std::nullopt;
  auto signature = x_of(p256().multiple_of_base(*j));
  const auto r = unit_of(signature);
  if (!r) return std::nullopt;
  const auto divisor = scalars().sum(message_digest(signer, key.token, signature, message),
                                     scalars().product(*r, Number(key.secret.view())));
  if (divisor.is_zero()) return std::nullopt;
  signature += scalars().product(*j, scalars().inverse(divisor)).octets(scalar_size).view();
  signature += key.token;
  return signature;
}

bool verify(Identity signer, std::string_view message, std::string_view signature) {
  if (signature.size() != signature_size) return false;
  const auto r_octets = signature.substr(0, scalar_size);
  const auto token = signature.substr(2 * scalar_size);
  const auto r = unit_of(r_octets);
  const auto s = unit_of(signature.substr(scalar_size, scalar_size));
  if (!r || !s) return false;
  const auto y = verification_key(signer, token);
  if (!y || p256().is_infinite(y)) return false;
  const auto he = message_digest(signer, token, r_octets, message);
  return x_of(p256().combination(scalars().product(*s, he), scalars().product(*s, *r), y)) == r_octets;
}

}  // namespace mcptt::keys::eccsi
