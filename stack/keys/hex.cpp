#include "stack/keys/hex.hpp"

#include <openssl/crypto.h>

namespace mcptt::keys {

Secret to_hex(std::string_view octets) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  Secret text(2 * octets.size());
  char* next = text.data();
  for (const unsigned char octet : octets) {
    *next++ = digits[octet >> 4U];
    *next++ = digits[octet & 15U];
  }
  return text;
}

std::optional<Secret> from_hex(std::string_view text) {
  if (text.size() % 2 != 0) return std::nullopt;
  Secret octets(text.size() / 2);
  for (std::size_t i = 0; i < text.size(); i += 2) {
    const int high = OPENSSL_hexchar2int(static_cast<unsigned char>(text[i]));
    const int low = OPENSSL_hexchar2int(static_cast<unsigned char>(text[i + 1]));
    if (high < 0 || low < 0) return std::nullopt;
    octets.data()[i / 2] = static_cast<char>(high * 16 + low);
  }
  return octets;
}

}  // namespace mcptt::keys
