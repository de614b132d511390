#include "stack/security/base64url.hpp"

#include <openssl/evp.h>

#include <algorithm>

#include "stack/security/octets.hpp"

namespace mcptt::security {

std::string base64url_encode(std::string_view bytes) {
  std::string text((bytes.size() + 2) / 3 * 4 + 1, '\0');  // OpenSSL adds padding and a NUL
  EVP_EncodeBlock(writable_octets(text), octets(bytes), static_cast<int>(bytes.size()));
  text.resize((bytes.size() * 4 + 2) / 3);
  std::replace(text.begin(), text.end(), '+', '-');
  std::replace(text.begin(), text.end(), '/', '_');
  return text;
}

std::optional<std::string> base64url_decode(std::string_view text) {
  std::string padded(text);
  std::replace(padded.begin(), padded.end(), '-', '+');
  std::replace(padded.begin(), padded.end(), '_', '/');
  padded.resize((text.size() + 3) / 4 * 4, '=');

  std::string bytes(padded.size() / 4 * 3, '\0');
  if (EVP_DecodeBlock(writable_octets(bytes), octets(padded), static_cast<int>(padded.size())) < 0)
    return std::nullopt;
  bytes.resize(text.size() * 3 / 4);
  // OpenSSL forgives spaces, padding and stray bits.
  if (base64url_encode(bytes) != text) return std::nullopt;
  return bytes;
}

}  // namespace mcptt::security
