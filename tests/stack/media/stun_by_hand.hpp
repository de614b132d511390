#pragma once

#include <openssl/hmac.h>

#include <array>
#include <vector>

#include "stack/base/address.hpp"
#include "tests/stack/media/octets.hpp"

// RFC 5389 without the product's code. Every message has the transaction ID of RFC 5769 2.1.
namespace mcptt::test {

inline const std::string cookie_and_transaction = hex("2112a442 b7e7a701 bc34d686 fa87dfae");

inline std::string stun_attribute(unsigned type, const std::string& value) {
  return two_octets(type) + two_octets(value.size()) + value + std::string((4 - value.size() % 4) % 4, '\0');
}

inline std::uint32_t crc32_of(std::string_view text) {
  std::uint32_t crc = ~0U;
  for (const char octet : text) {
    crc ^= static_cast<unsigned char>(octet);
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1U) ^ ((crc & 1U) != 0 ? 0xedb88320U : 0U);
  }
  return ~crc;
}

// Adds the header, MESSAGE-INTEGRITY and FINGERPRINT.
inline std::string signed_stun(unsigned type, std::string attributes, const std::string& password) {
  const auto message = [&](std::size_t more) {
    return two_octets(type) + two_octets(attributes.size() + more) + cookie_and_transaction + attributes;
  };
  const std::string text = message(24);
  const std::vector<unsigned char> octets(text.begin(), text.end());
  std::array<unsigned char, 20> mac{};
  HMAC(EVP_sha1(), password.data(), static_cast<int>(password.size()), octets.data(), octets.size(),
       mac.data(), nullptr);
  attributes += stun_attribute(0x0008, {mac.begin(), mac.end()});
  const std::uint32_t crc = crc32_of(message(8)) ^ 0x5354554eU;
  return message(8) + stun_attribute(0x8028, two_octets(crc >> 16U) + two_octets(crc));
}

inline std::string xor_mapped_address(const Address& address) {
  std::string value =
      two_octets(address.host.family() == Family::v4 ? 1 : 2) + two_octets(address.port ^ 0x2112U);
  for (const std::uint8_t octet : address.host.octets())
    value += static_cast<char>(octet ^ cookie_and_transaction.at(value.size() - 4));
  return stun_attribute(0x0020, value);
}

// RFC 8445 7.2.2, from the controlling agent.
inline std::string binding_request(const std::string& user, const std::string& password, bool nominates) {
  return signed_stun(0x0001,
                     stun_attribute(0x0006, user) + hex("00240004 6e0001ff 802a0008 932ff9b1 51263b36") +
                         (nominates ? stun_attribute(0x0025, "") : ""),
                     password);
}

inline std::string binding_success(const Address& source, const std::string& password) {
  return signed_stun(0x0101, xor_mapped_address(source), password);
}

}  // namespace mcptt::test
