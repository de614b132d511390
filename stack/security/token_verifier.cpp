#include "stack/security/token_verifier.hpp"

#include <algorithm>
#include <boost/json/parse.hpp>

#include "stack/base/text.hpp"
#include "stack/security/base64.hpp"
#include "stack/security/json_member.hpp"
#include "stack/security/key_set.hpp"

namespace mcptt::security {
namespace {

// A token is used as soon as it is issued, and the issuer's clock may be a little ahead (RFC 7519 4.1.5).
constexpr auto issuer_clock_lead = 30s;

// RFC 7515 7.1
struct CompactToken {
  std::string_view signed_text;
  std::string header;
  std::string payload;
  std::string signature;
};

Result<CompactToken> take_apart(std::string_view token) {
  if (std::count(token.begin(), token.end(), '.') != 2) return fail("the token is not a signed JWT");
  const auto [first, rest] = cut(token, '.');
  const auto [second, third] = cut(rest, '.');
  auto header = base64url_decode(first);
  auto payload = base64url_decode(second);
  auto signature = base64url_decode(third);
  if (!header || !payload || !signature) return fail("the token is not in base64url");
  return CompactToken{token.substr(0, token.rfind('.')), std::move(*header), std::move(*payload),
                      std::move(*signature)};
}

std::optional<boost::json::object> parse_object(std::string_view text) {
  boost::json::error_code error;
  auto value = boost::json::parse(text, error);
  if (error || !value.is_object()) return std::nullopt;
  return std::move(value.get_object());
}

// The keys of the algorithm that have this ID, or else all keys of the algorithm.
std::vector<const TokenKey*> keys_to_try(const std::vector<TokenKey>& keys, TokenAlgorithm algorithm,
                                         std::string_view id) {
  std::vector<const TokenKey*> all;
  std::vector<const TokenKey*> named;
  for (const auto& key : keys) {
    if (key.algorithm() != algorithm) continue;
    all.push_back(&key);
    if (!id.empty() && key.id() == id) named.push_back(&key);
  }
  return named.empty() ? all : named;
}

// RFC 7515 5.2
Result<> check_signature(const CompactToken& token, const std::vector<TokenKey>& keys) {
  const auto header = parse_object(token.header);
  if (!header) return fail("the token's header is not a JSON object");
  if (header->contains("crit")) return fail("the token needs an extension (crit)");
  const auto algorithm = parse_token_algorithm(text_member(*header, "alg"));
  if (!algorithm) return fail("the token's algorithm is not HS256, RS256 or ES256");
  const auto candidates = keys_to_try(keys, *algorithm, text_member(*header, "kid"));
  if (candidates.empty()) return fail("no key is configured for the token's algorithm");
  for (const auto* key : candidates) {
    if (key->verifies(token.signed_text, token.signature)) return {};
  }
  return fail("the token's signature is wrong");
}

// A NumericDate (RFC 7519 2) in whole seconds, brought into the range that WallTime can hold.
std::optional<WallTime> date_claim(const boost::json::object& claims, std::string_view name) {
  constexpr double year_2200 = 7'258'118'400;
  const auto* claim = claims.if_contains(name);
  if (claim == nullptr || !claim->is_number()) return std::nullopt;
  const double seconds = std::min(year_2200, std::max(0.0, claim->to_number<double>()));
  return WallTime(std::chrono::seconds(static_cast<std::int64_t>(seconds)));
}

// RFC 7519 4.1.4 and 4.1.5. Gives the expiry.
Result<WallTime> check_lifetime(const boost::json::object& claims, WallTime now) {
  const auto expiry = date_claim(claims, "exp");
  if (!expiry) return fail("the token has no numeric exp");
  if (now >= *expiry) return fail("the token has expired");
  if (claims.contains("nbf")) {
    const auto start = date_claim(claims, "nbf");
    if (!start) return fail("the token's nbf is not a number");
    if (now < *start - issuer_clock_lead) return fail("the token is not valid yet");
  }
  return *expiry;
}

bool has_scope(const boost::json::object& claims, std::string_view scope) {
  const auto words = split(text_member(claims, "scope"), " ");
  return std::find(words.begin(), words.end(), scope) != words.end() || member_holds(claims, "scope", scope);
}

std::vector<Scope> scopes_in(const boost::json::object& claims) {
  std::vector<Scope> scopes;
  for (const auto& names : scope_names) {
    if (has_scope(claims, names.present) || has_scope(claims, names.older)) scopes.push_back(names.scope);
  }
  return scopes;
}

}  // namespace

Result<> Claims::demand(Scope scope) const {
  if (std::find(scopes.begin(), scopes.end(), scope) != scopes.end()) return {};
  return fail("the token's scope lacks " + std::string(name_of(scope)));
}

Result<TokenVerifier> TokenVerifier::create(const TokenTrust& trust) {
  TokenVerifier verifier;
  if (trust.jwks) {
    auto keys = read_key_set(*trust.jwks);
    if (!keys) return fail(keys);
    verifier.keys_ = std::move(*keys);
  }
  if (trust.hs256_secret) {
    if (trust.hs256_secret->empty()) return fail("the HS256 secret is empty");
    verifier.keys_.push_back(TokenKey::hs256(*trust.hs256_secret));
  }
  verifier.awaits_keys_ = trust.jwks_source.has_value();
  if (verifier.keys_.empty() && !verifier.awaits_keys_)
    return fail("tokens cannot be checked without a secret or a key set");
  verifier.issuer_ = trust.issuer;
  verifier.audience_ = trust.audience;
  return verifier;
}

Result<Claims> TokenVerifier::verify(std::string_view token, WallTime now, Scope scope) const {
  auto claims = identify(token, now);
  if (!claims) return claims;
  if (const auto granted = claims->demand(scope); !granted) return fail(granted);
  return claims;
}

Result<Claims> TokenVerifier::identify(std::string_view token, WallTime now) const {
  if (token.size() > longest_token) return fail("the token is too long");
  const auto parts = take_apart(token);
  if (!parts) return fail(parts);
  if (const auto genuine = check_signature(*parts, keys_); !genuine) return fail(genuine);

  const auto claims = parse_object(parts->payload);
  if (!claims) return fail("the token's claims are not a JSON object");
  const auto expiry = check_lifetime(*claims, now);
  if (!expiry) return fail(expiry);
  if (issuer_ && text_member(*claims, "iss") != *issuer_) return fail("the token is from another issuer");
  if (audience_ && !member_holds(*claims, "aud", *audience_))
    return fail("the token is for another audience");
  auto user = McpttId::parse(text_member(*claims, "mcptt_id"));
  if (!user) return fail("the token has no mcptt_id that is a sip: or tel: URI");
  return Claims{std::move(*user), *expiry, scopes_in(*claims)};
}

void TokenVerifier::replace_keys(std::vector<TokenKey> keys) {
  for (auto& key : keys_) {
    if (key.algorithm() == TokenAlgorithm::hs256) keys.push_back(std::move(key));
  }
  keys_ = std::move(keys);
  awaits_keys_ = false;
}

bool TokenVerifier::lacks_key_for(std::string_view token) const {
  if (token.size() > longest_token) return false;
  const auto parts = take_apart(token);
  const auto header = parts ? parse_object(parts->header) : std::nullopt;
  if (!header) return false;
  const auto algorithm = parse_token_algorithm(text_member(*header, "alg"));
  if (!algorithm || algorithm == TokenAlgorithm::hs256) return false;
  const auto id = text_member(*header, "kid");
  return std::none_of(keys_.begin(), keys_.end(), [&](const TokenKey& key) {
    return key.algorithm() == algorithm && (id.empty() || key.id() == id);
  });
}

}  // namespace mcptt::security
