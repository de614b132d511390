#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "stack/base/clock.hpp"
#include "stack/base/identity.hpp"
#include "stack/base/result.hpp"
#include "stack/security/key_set_source.hpp"
#include "stack/security/scope.hpp"
#include "stack/security/token_key.hpp"

namespace mcptt::security {

// Whose access tokens are believed. It needs a secret, a key set or both.
struct TokenTrust {
  std::optional<std::string> hs256_secret;
  std::optional<std::string> jwks;  // the text of a JWK Set (RFC 7517 5)
  std::optional<std::string> issuer;
  std::optional<std::string> audience;
  std::optional<KeySetSource> jwks_source;  // in place of `jwks`: the keys come by replace_keys()
};

struct Claims {
  McpttId mcptt_id;
  WallTime expiry;
  std::vector<Scope> scopes;

  Result<> demand(Scope scope) const;
};

// Checks the access tokens of TS 33.180 annex B. It may be copied, and used from several threads
// while no keys are being replaced.
class TokenVerifier {
 public:
  static constexpr std::size_t longest_token = 16'384;

  static Result<TokenVerifier> create(const TokenTrust& trust);

  // The error says why, and quotes nothing from the token or a key.
  Result<Claims> verify(std::string_view token, WallTime now, Scope scope = Scope::ptt_service) const;
  // The same whatever the scope, for a caller that refuses a wrong one differently (RFC 6750 3.1).
  Result<Claims> identify(std::string_view token, WallTime now) const;

  // Takes the place of every key but the secret.
  void replace_keys(std::vector<TokenKey> keys);
  // Whether the keys are to come from a source that has given none yet.
  bool awaits_keys() const { return awaits_keys_; }
  // Whether the token wants a public key that we do not have, so that a newer key set might verify it.
  bool lacks_key_for(std::string_view token) const;

 private:
  TokenVerifier() = default;

  std::vector<TokenKey> keys_;
  bool awaits_keys_ = false;
  std::optional<std::string> issuer_;
  std::optional<std::string> audience_;
};

}  // namespace mcptt::security
