#include "stack/keys/secret.hpp"

#include <openssl/crypto.h>
#include <openssl/rand.h>

#include <stdexcept>

#include "stack/security/octets.hpp"

namespace mcptt::keys {

Secret Secret::random(std::size_t size) {
  Secret secret(size);
  if (RAND_priv_bytes(security::writable_octets(secret.data()), static_cast<int>(size)) != 1)
    throw std::runtime_error("the system gives no random numbers");
  return secret;
}

Secret::~Secret() { OPENSSL_cleanse(octets_.data(), octets_.size()); }

}  // namespace mcptt::keys
