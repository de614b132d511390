#include "stack/security/constant_time.hpp"

#include <openssl/crypto.h>
#include <openssl/sha.h>

#include <array>

#include "stack/security/octets.hpp"

namespace mcptt::security {

bool equals_in_constant_time(std::string_view a, std::string_view b) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest_a{};
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest_b{};
  return SHA256(octets(a), a.size(), digest_a.data()) != nullptr &&
         SHA256(octets(b), b.size(), digest_b.data()) != nullptr &&
         CRYPTO_memcmp(digest_a.data(), digest_b.data(), digest_a.size()) == 0;
}

}  // namespace mcptt::security
