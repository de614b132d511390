#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "stack/keys/secret.hpp"

// The symmetric algorithms of TS 33.180, from OpenSSL. An AES key has 16 or 32 octets.
namespace mcptt::protection {

inline constexpr std::size_t gcm_iv_size = 12;
inline constexpr std::size_t gcm_tag_size = 16;

keys::Secret hmac_sha256(const keys::Secret& key, std::string_view text);
// The start of AES-CTR's key stream.
keys::Secret key_stream(const keys::Secret& key, std::string_view first_block, std::size_t size);

std::string random_iv();
// The ciphertext, then the tag.
std::string gcm_seal(const keys::Secret& key, std::string_view iv, std::string_view associated,
                     std::string_view plain);
std::optional<keys::Secret> gcm_open(const keys::Secret& key, std::string_view iv,
                                     std::string_view associated, std::string_view sealed);

}  // namespace mcptt::protection
