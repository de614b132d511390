#include "stack/security/base64.hpp"

#include <openssl/evp.h>

#include <algorithm>

#include "stack/security/octets.hpp"

namespace mcptt::security {

std::string base64_encode(std::string_view bytes) {
  std::string text((bytes.size() + 2) / 3 * 4 + 1, '\0');  // OpenSSL adds a NUL
  EVP_EncodeBlock(writable_octets(text), octets(bytes), static_cast<int>(bytes.size()));
  text.pop_back();
  return text;
}

std::optional<std::string> base64_decode(std::string_view text) {
  std::string digits(text);
  std::erase_if(digits, [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; });
  digits.erase(digits.find_last_not_of('=') + 1);
  const std::size_t size = digits.size() * 3 / 4;
  digits.resize((digits.size() + 3) / 4 * 4, '=');

  std::string bytes(digits.size() / 4 * 3, '\0');
  if (EVP_DecodeBlock(writable_octets(bytes), octets(digits), static_cast<int>(digits.size())) < 0)
    return std::nullopt;
  bytes.resize(size);
  // OpenSSL forgives padding in the middle, and stray bits.
  if (base64_encode(bytes) != digits) return std::nullopt;
  return bytes;
}

std::string base64url_encode(std::string_view bytes) {
  std::string text = base64_encode(bytes);
  std::erase(text, '=');
  std::replace(text.begin(), text.end(), '+', '-');
  std::replace(text.begin(), text.end(), '/', '_');
  return text;
}

std::optional<std::string> base64url_decode(std::string_view text) {
  std::string standard(text);
  std::replace(standard.begin(), standard.end(), '-', '+');
  std::replace(standard.begin(), standard.end(), '_', '/');
  auto bytes = base64_decode(standard);
  if (bytes && base64url_encode(*bytes) != text) return std::nullopt;
  return bytes;
}

}  // namespace mcptt::security
