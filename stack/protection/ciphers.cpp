#include "stack/protection/ciphers.hpp"

#include <openssl/evp.h>
#include <openssl/hmac.h>

#include <memory>
#include <stdexcept>
#include <utility>

#include "stack/keys/digest.hpp"
#include "stack/security/octets.hpp"

namespace mcptt::protection {
namespace {

using keys::Secret;
using security::octets;
using security::writable_octets;

// These fail only for want of memory, or by a bug of ours.
void ensure(bool done) {
  if (!done) throw std::runtime_error("OpenSSL failed at a symmetric operation");
}

class Cipher {
 public:
  Cipher(const EVP_CIPHER* algorithm, const Secret& key, std::string_view iv, bool encrypts)
      : context_(EVP_CIPHER_CTX_new(), EVP_CIPHER_CTX_free) {
    ensure(context_ && std::cmp_equal(key.view().size(), EVP_CIPHER_get_key_length(algorithm)) &&
           std::cmp_equal(iv.size(), EVP_CIPHER_get_iv_length(algorithm)) &&
           EVP_CipherInit_ex(context_.get(), algorithm, nullptr, octets(key.view()), octets(iv),
                             encrypts ? 1 : 0) == 1);
  }

  // Without `to`, the octets are associated data.
  void pass(std::string_view from, char* to) {
    int size = 0;
    ensure(from.empty() || EVP_CipherUpdate(context_.get(), writable_octets(to), &size, octets(from),
                                            static_cast<int>(from.size())) == 1);
  }
  bool finish() {
    int size = 0;
    return EVP_CipherFinal_ex(context_.get(), nullptr, &size) == 1;
  }
  void control(int command, char* tag) {
    ensure(EVP_CIPHER_CTX_ctrl(context_.get(), command, gcm_tag_size, tag) == 1);
  }

 private:
  std::unique_ptr<EVP_CIPHER_CTX, void (*)(EVP_CIPHER_CTX*)> context_;
};

const EVP_CIPHER* gcm_for(const Secret& key) {
  return key.view().size() == 16 ? EVP_aes_128_gcm() : EVP_aes_256_gcm();
}

}  // namespace

Secret hmac_sha256(const Secret& key, std::string_view text) {
  Secret mac(keys::digest_size);
  ensure(HMAC(EVP_sha256(), key.view().data(), static_cast<int>(key.view().size()), octets(text), text.size(),
              writable_octets(mac.data()), nullptr) != nullptr);
  return mac;
}

Secret key_stream(const Secret& key, std::string_view first_block, std::size_t size) {
  Secret stream(size);
  Cipher(EVP_aes_128_ctr(), key, first_block, true).pass(stream.view(), stream.data());
  return stream;
}

std::string random_iv() { return std::string(Secret::random(gcm_iv_size).view()); }

std::string gcm_seal(const Secret& key, std::string_view iv, std::string_view associated,
                     std::string_view plain) {
  std::string sealed(plain.size() + gcm_tag_size, '\0');
  Cipher cipher(gcm_for(key), key, iv, true);
  cipher.pass(associated, nullptr);
  cipher.pass(plain, sealed.data());
  ensure(cipher.finish());
  cipher.control(EVP_CTRL_AEAD_GET_TAG, &sealed[plain.size()]);
  return sealed;
}

std::optional<Secret> gcm_open(const Secret& key, std::string_view iv, std::string_view associated,
                               std::string_view sealed) {
  if (iv.size() != gcm_iv_size || sealed.size() < gcm_tag_size) return std::nullopt;
  const std::size_t size = sealed.size() - gcm_tag_size;
  Secret plain(size);
  std::string tag(sealed.substr(size));
  Cipher cipher(gcm_for(key), key, iv, false);
  cipher.pass(associated, nullptr);
  cipher.pass(sealed.substr(0, size), plain.data());
  cipher.control(EVP_CTRL_AEAD_SET_TAG, tag.data());
  if (!cipher.finish()) return std::nullopt;
  return plain;
}

}  // namespace mcptt::protection
