#pragma once

#include <fmt/core.h>
#include <openssl/core_names.h>
#include <openssl/ec.h>
#include <openssl/evp.h>
#include <openssl/hmac.h>

#include <memory>
#include <string>
#include <vector>

// Keys and tokens as an identity management server makes them, with none of the product's code.
namespace mcptt::test {

using Octets = std::vector<unsigned char>;

inline Octets octets_of(const std::string& text) { return {text.begin(), text.end()}; }

inline std::string base64url(const Octets& bytes) {
  Octets padded(bytes.size() * 2 + 5);
  padded.resize(
      static_cast<std::size_t>(EVP_EncodeBlock(padded.data(), bytes.data(), static_cast<int>(bytes.size()))));
  std::string text;
  for (const unsigned char c : padded) {
    if (c != '=') text += static_cast<char>(c == '+' ? '-' : c == '/' ? '_' : c);
  }
  return text;
}

inline std::string unsigned_token(const std::string& header, const std::string& claims) {
  return base64url(octets_of(header)) + "." + base64url(octets_of(claims));
}

inline std::string hmac_token(const std::string& secret, const std::string& header,
                              const std::string& claims) {
  const auto text = unsigned_token(header, claims);
  Octets mac(32);
  HMAC(EVP_sha256(), secret.data(), static_cast<int>(secret.size()), octets_of(text).data(), text.size(),
       mac.data(), nullptr);
  return text + "." + base64url(mac);
}

class KeyPair {
 public:
  static KeyPair rsa(std::size_t bits) { return KeyPair(EVP_PKEY_Q_keygen(nullptr, nullptr, "RSA", bits)); }
  static KeyPair p256() { return KeyPair(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256")); }

  // `more` is further members, each after a comma. A member named again replaces the first.
  std::string jwk(const std::string& more = "") const {
    if (is_rsa())
      return fmt::format(R"({{"kty":"RSA","n":"{}","e":"AQAB"{}}})",
                         member(OSSL_PKEY_PARAM_RSA_N, EVP_PKEY_get_size(key_.get())), more);
    return fmt::format(R"({{"kty":"EC","crv":"P-256","x":"{}","y":"{}"{}}})",
                       member(OSSL_PKEY_PARAM_EC_PUB_X, 32), member(OSSL_PKEY_PARAM_EC_PUB_Y, 32), more);
  }

  std::string token(const std::string& header, const std::string& claims) const {
    const auto text = unsigned_token(header, claims);
    const std::unique_ptr<EVP_MD_CTX, void (*)(EVP_MD_CTX*)> context(EVP_MD_CTX_new(), EVP_MD_CTX_free);
    Octets signature(512);
    std::size_t size = signature.size();
    EVP_DigestSignInit(context.get(), nullptr, EVP_sha256(), nullptr, key_.get());
    EVP_DigestSign(context.get(), signature.data(), &size, octets_of(text).data(), text.size());
    signature.resize(size);
    return text + "." + base64url(is_rsa() ? signature : side_by_side(signature));
  }

 private:
  explicit KeyPair(EVP_PKEY* key) : key_(key, EVP_PKEY_free) {}
  bool is_rsa() const { return EVP_PKEY_is_a(key_.get(), "RSA") == 1; }

  std::string member(const char* name, int size) const {
    BIGNUM* number = nullptr;
    EVP_PKEY_get_bn_param(key_.get(), name, &number);
    Octets bytes(static_cast<std::size_t>(size));
    BN_bn2binpad(number, bytes.data(), size);
    BN_free(number);
    return base64url(bytes);
  }

  static Octets side_by_side(const Octets& der) {
    const unsigned char* start = der.data();
    ECDSA_SIG* pair = d2i_ECDSA_SIG(nullptr, &start, static_cast<long>(der.size()));
    Octets bytes(64);
    BN_bn2binpad(ECDSA_SIG_get0_r(pair), bytes.data(), 32);
    BN_bn2binpad(ECDSA_SIG_get0_s(pair), &bytes[32], 32);
    ECDSA_SIG_free(pair);
    return bytes;
  }

  std::shared_ptr<EVP_PKEY> key_;
};

}  // namespace mcptt::test
