#include "stack/security/token_key.hpp"

#include <openssl/core_names.h>
#include <openssl/ec.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>
#include <openssl/param_build.h>

#include "stack/security/constant_time.hpp"
#include "stack/security/octets.hpp"

namespace mcptt::security {
namespace {

constexpr std::size_t p256_octets = 32;

template <class T>
std::unique_ptr<T, void (*)(T*)> own(T* object, void (*release)(T*)) {
  return {object, release};
}

BIGNUM* new_number(std::string_view bytes) {
  return BN_bin2bn(octets(bytes), static_cast<int>(bytes.size()), nullptr);
}

// OpenSSL queues its reasons on the thread, where they would be taken for those of a later call.
bool forgetting_errors(bool succeeded) {
  ERR_clear_error();
  return succeeded;
}

std::shared_ptr<EVP_PKEY> import_public_key(const char* type, OSSL_PARAM_BLD* builder) {
  const auto parameters = own(OSSL_PARAM_BLD_to_param(builder), OSSL_PARAM_free);
  const auto importer = own(EVP_PKEY_CTX_new_from_name(nullptr, type, nullptr), EVP_PKEY_CTX_free);
  EVP_PKEY* imported = nullptr;
  if (!forgetting_errors(
          parameters && importer && EVP_PKEY_fromdata_init(importer.get()) == 1 &&
          EVP_PKEY_fromdata(importer.get(), &imported, EVP_PKEY_PUBLIC_KEY, parameters.get()) == 1))
    return nullptr;
  std::shared_ptr<EVP_PKEY> key(imported, EVP_PKEY_free);
  const auto checker = own(EVP_PKEY_CTX_new_from_pkey(nullptr, key.get(), nullptr), EVP_PKEY_CTX_free);
  return forgetting_errors(checker && EVP_PKEY_public_check(checker.get()) == 1) ? key : nullptr;
}

bool verifies_sha256(EVP_PKEY* key, std::string_view text, std::string_view signature) {
  const auto context = own(EVP_MD_CTX_new(), EVP_MD_CTX_free);
  return forgetting_errors(
      context && EVP_DigestVerifyInit(context.get(), nullptr, EVP_sha256(), nullptr, key) == 1 &&
      EVP_DigestVerify(context.get(), octets(signature), signature.size(), octets(text), text.size()) == 1);
}

// RFC 7518 3.4 puts R and S side by side; OpenSSL wants them in DER.
bool verifies_ecdsa(EVP_PKEY* key, std::string_view text, std::string_view signature) {
  const auto pair = own(ECDSA_SIG_new(), ECDSA_SIG_free);
  if (!pair || signature.size() != 2 * p256_octets ||
      ECDSA_SIG_set0(pair.get(), new_number(signature.substr(0, p256_octets)),
                     new_number(signature.substr(p256_octets))) != 1)
    return false;
  std::string der(static_cast<std::size_t>(EVP_PKEY_get_size(key)), '\0');
  unsigned char* end = writable_octets(der);
  i2d_ECDSA_SIG(pair.get(), &end);
  der.resize(static_cast<std::size_t>(end - octets(der)));
  return verifies_sha256(key, text, der);
}

}  // namespace

std::optional<TokenAlgorithm> parse_token_algorithm(std::string_view name) {
  if (name == "HS256") return TokenAlgorithm::hs256;
  if (name == "RS256") return TokenAlgorithm::rs256;
  if (name == "ES256") return TokenAlgorithm::es256;
  return std::nullopt;
}

TokenKey::TokenKey(TokenAlgorithm algorithm, std::string id, std::shared_ptr<EVP_PKEY> public_key)
    : algorithm_(algorithm), id_(std::move(id)), public_key_(std::move(public_key)) {}

TokenKey TokenKey::hs256(std::string secret) {
  TokenKey key(TokenAlgorithm::hs256, {}, nullptr);
  key.secret_ = std::move(secret);
  return key;
}

std::optional<TokenKey> TokenKey::rs256(std::string id, std::string_view modulus, std::string_view exponent) {
  const auto n = own(new_number(modulus), BN_free);
  const auto e = own(new_number(exponent), BN_free);
  const auto builder = own(OSSL_PARAM_BLD_new(), OSSL_PARAM_BLD_free);
  if (!n || !e || !builder) return std::nullopt;
  OSSL_PARAM_BLD_push_BN(builder.get(), OSSL_PKEY_PARAM_RSA_N, n.get());
  OSSL_PARAM_BLD_push_BN(builder.get(), OSSL_PKEY_PARAM_RSA_E, e.get());
  auto key = import_public_key("RSA", builder.get());
  if (!key) return std::nullopt;
  return TokenKey(TokenAlgorithm::rs256, std::move(id), std::move(key));
}

std::optional<TokenKey> TokenKey::es256(std::string id, std::string_view x, std::string_view y) {
  const auto builder = own(OSSL_PARAM_BLD_new(), OSSL_PARAM_BLD_free);
  if (!builder || x.size() > p256_octets || y.size() > p256_octets) return std::nullopt;
  std::string point(1, POINT_CONVERSION_UNCOMPRESSED);
  // Some libraries drop a coordinate's leading zeros, against RFC 7518 6.2.1.2.
  for (const auto coordinate : {x, y}) point.append(p256_octets - coordinate.size(), '\0').append(coordinate);
  OSSL_PARAM_BLD_push_utf8_string(builder.get(), OSSL_PKEY_PARAM_GROUP_NAME, "P-256", 0);
  OSSL_PARAM_BLD_push_octet_string(builder.get(), OSSL_PKEY_PARAM_PUB_KEY, point.data(), point.size());
  auto key = import_public_key("EC", builder.get());
  if (!key) return std::nullopt;
  return TokenKey(TokenAlgorithm::es256, std::move(id), std::move(key));
}

bool TokenKey::verifies(std::string_view signed_text, std::string_view signature) const {
  if (signature.empty()) return false;
  switch (algorithm_) {
    case TokenAlgorithm::hs256:
      return equals_in_constant_time(hmac_sha256(secret_, signed_text), signature);
    case TokenAlgorithm::rs256:
      return verifies_sha256(public_key_.get(), signed_text, signature);
    case TokenAlgorithm::es256:
      return verifies_ecdsa(public_key_.get(), signed_text, signature);
  }
  return false;
}

std::string hmac_sha256(std::string_view secret, std::string_view text) {
  std::string mac(EVP_MAX_MD_SIZE, '\0');
  unsigned size = 0;
  HMAC(EVP_sha256(), secret.data(), static_cast<int>(secret.size()), octets(text), text.size(),
       writable_octets(mac), &size);
  mac.resize(size);
  return mac;
}

}  // namespace mcptt::security
