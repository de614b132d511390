#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "stack/keys/secret.hpp"

// Identity-based signatures (RFC 6507) on P-256. Scalars are big-endian, and points are 04, x and y.
namespace mcptt::keys::eccsi {

inline constexpr std::size_t signature_size = 129;

struct Identity {
  std::string_view kms_key;  // KPAK
  std::string_view id;
};

struct SigningKey {
  Secret secret;      // SSK
  std::string token;  // PVT
};

// A new KSAK, v or j.
Secret random_scalar();
bool is_point(std::string_view octets);

// 4.2: KPAK. Nothing when the KSAK is out of range.
std::optional<std::string> public_key(const Secret& master);
// 5.1.1. Nothing when this `ephemeral` (v) will not do.
std::optional<SigningKey> issue(const Secret& master, Identity owner, const Secret& ephemeral);
// 5.1.2
bool is_key_of(Identity owner, const SigningKey& key);

// 5.2.1. Nothing when this `ephemeral` (j) will not do. Two signatures with one j give the key away.
std::optional<std::string> sign(Identity signer, const SigningKey& key, std::string_view message,
                                const Secret& ephemeral);
// 5.2.2
bool verify(Identity signer, std::string_view message, std::string_view signature);

}  // namespace mcptt::keys::eccsi
