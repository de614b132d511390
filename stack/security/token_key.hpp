#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

struct evp_pkey_st;

namespace mcptt::security {

// RFC 7518 3.1
enum class TokenAlgorithm : std::uint8_t { hs256, rs256, es256 };

std::optional<TokenAlgorithm> parse_token_algorithm(std::string_view name);

// A key with the one algorithm that it serves, so a token cannot choose how it is checked (RFC 8725 3.1).
class TokenKey {
 public:
  static TokenKey hs256(std::string secret);
  // Numbers are big-endian. Nothing when they make no valid public key.
  static std::optional<TokenKey> rs256(std::string id, std::string_view modulus, std::string_view exponent);
  static std::optional<TokenKey> es256(std::string id, std::string_view x, std::string_view y);

  TokenAlgorithm algorithm() const { return algorithm_; }
  const std::string& id() const { return id_; }  // empty when it has none
  bool verifies(std::string_view signed_text, std::string_view signature) const;

 private:
  TokenKey(TokenAlgorithm algorithm, std::string id, std::shared_ptr<evp_pkey_st> public_key);

  TokenAlgorithm algorithm_;
  std::string id_;
  std::shared_ptr<evp_pkey_st> public_key_;
  std::string secret_;
};

// Empty when OpenSSL fails.
std::string hmac_sha256(std::string_view secret, std::string_view text);

}  // namespace mcptt::security
