#include "stack/security/key_set.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <boost/json/parser.hpp>

#include "stack/security/base64.hpp"
#include "stack/security/json_member.hpp"

namespace mcptt::security {
namespace {

constexpr std::size_t fewest_rsa_bits = 2048;  // RFC 7518 3.3

Result<boost::json::value> parse_key_file(std::string_view text) {
  constexpr std::string_view byte_order_mark = "\xef\xbb\xbf";
  if (text.starts_with(byte_order_mark)) text.remove_prefix(byte_order_mark.size());
  boost::json::parser parser;
  boost::json::error_code error;
  const auto read = text.substr(0, parser.write(text, error));
  if (!error) return parser.release();
  return fail("not JSON: " + error.message(),
              1 + static_cast<int>(std::count(read.begin(), read.end(), '\n')));
}

// Without leading zeros. Empty when absent or badly encoded.
std::string number_member(const boost::json::object& jwk, std::string_view name) {
  const auto text = text_member(jwk, name);
  auto number = base64url_decode(text.substr(0, text.find_last_not_of('=') + 1)).value_or("");
  return number.erase(0, number.find_first_not_of('\0'));
}

bool is_short_modulus(std::string_view modulus) {
  if (modulus.empty()) return false;
  const auto unused = static_cast<std::size_t>(std::countl_zero(static_cast<unsigned char>(modulus.front())));
  return modulus.size() * 8 - unused < fewest_rsa_bits;
}

// RFC 7517 4.2 to 4.4
bool may_verify(const boost::json::object& jwk, std::string_view algorithm) {
  const auto allows = [&](std::string_view name, std::string_view value) {
    return !jwk.contains(name) || member_holds(jwk, name, value);
  };
  return allows("use", "sig") && allows("key_ops", "verify") && allows("alg", algorithm);
}

// Nothing for a key that is skipped.
Result<std::optional<TokenKey>> read_key(const boost::json::object& jwk) {
  const auto type = text_member(jwk, "kty");
  const std::string id(text_member(jwk, "kid"));
  if (type == "RSA" && may_verify(jwk, "RS256")) {
    const auto modulus = number_member(jwk, "n");
    if (is_short_modulus(modulus)) return std::nullopt;
    if (auto key = TokenKey::rs256(id, modulus, number_member(jwk, "e"))) return key;
    return fail("n and e are not an RSA public key in base64url");
  }
  if (type == "EC" && text_member(jwk, "crv") == "P-256" && may_verify(jwk, "ES256")) {
    if (auto key = TokenKey::es256(id, number_member(jwk, "x"), number_member(jwk, "y"))) return key;
    return fail("x and y are not a point of P-256 in base64url");
  }
  return std::nullopt;
}

}  // namespace

Result<std::vector<TokenKey>> read_key_set(std::string_view json) {
  const auto set = parse_key_file(json);
  if (!set) return fail(set);
  const auto* list = set->is_object() ? set->get_object().if_contains("keys") : nullptr;
  if (list == nullptr || !list->is_array()) return fail("not a JWK Set: it has no \"keys\" array");

  std::vector<TokenKey> keys;
  int number = 0;
  for (const auto& jwk : list->get_array()) {
    ++number;
    if (!jwk.is_object()) return fail(fmt::format("key {} is not an object", number));
    auto key = read_key(jwk.get_object());
    if (!key) return fail(fmt::format("key {}: {}", number, key.error().message));
    if (*key) keys.push_back(std::move(**key));
  }
  if (keys.empty())
    return fail("no usable key: it takes a signing key for RS256 (2048 bits or more) or ES256 (P-256)");
  return keys;
}

}  // namespace mcptt::security
