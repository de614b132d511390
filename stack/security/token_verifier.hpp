#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stack/base/clock.hpp"
#include "stack/base/identity.hpp"
#include "stack/base/result.hpp"
#include "stack/security/scope.hpp"
#include "stack/security/token_key.hpp"

namespace mcptt::security {

// Whose access tokens are believed. It needs a secret, a key set or both.
struct TokenTrust {
  std::optional<std::string> hs256_secret;
  std::optional<std::string> jwks;  // the text of a JWK Set (RFC 7517 5)
  std::optional<std::string> issuer;
  std::optional<std::string> audience;
};

struct Claims {
  McpttId mcptt_id;
  WallTime expiry;
  std::vector<Scope> scopes;

  Result<> demand(Scope scope) const;
};

// Checks the access tokens of TS 33.180 annex B. It may be copied, and used from several threads.
class TokenVerifier {
 public:
  static constexpr std::size_t longest_token = 16'384;

  static Result<TokenVerifier> create(const TokenTrust& trust);

  // The error says why, and quotes nothing from the token or a key.
  Result<Claims> verify(std::string_view token, WallTime now, Scope scope = Scope::ptt_service) const;
  // The same whatever the scope, for a caller that refuses a wrong one differently (RFC 6750 3.1).
  Result<Claims> identify(std::string_view token, WallTime now) const;

 private:
  TokenVerifier() = default;

  std::vector<TokenKey> keys_;
  std::optional<std::string> issuer_;
  std::optional<std::string> audience_;
};

}  // namespace mcptt::security
