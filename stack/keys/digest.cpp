#include "stack/keys/digest.hpp"

#include <openssl/evp.h>

#include "stack/keys/number.hpp"
#include "stack/security/octets.hpp"

namespace mcptt::keys {

Secret digest_of(std::initializer_list<std::string_view> parts) {
  const Owned<EVP_MD_CTX, EVP_MD_CTX_free> state(must(EVP_MD_CTX_new()));
  must(EVP_DigestInit_ex(state.get(), EVP_sha256(), nullptr));
  for (const auto part : parts) must(EVP_DigestUpdate(state.get(), part.data(), part.size()));
  Secret digest(digest_size);
  must(EVP_DigestFinal_ex(state.get(), security::writable_octets(digest.data()), nullptr));
  return digest;
}

}  // namespace mcptt::keys
