#include "stack/media/stun.hpp"

#include <openssl/crypto.h>
#include <openssl/hmac.h>

#include <array>
#include <boost/crc.hpp>

#include "stack/base/text.hpp"
#include "stack/media/big_endian.hpp"

namespace mcptt::media {
namespace {

constexpr std::size_t stun_header_size = 20;
constexpr std::size_t stun_cookie_offset = 4;
constexpr std::uint32_t stun_cookie = 0x2112a442;
constexpr std::uint16_t binding_request = 0x0001;
constexpr std::uint16_t binding_success = 0x0101;
constexpr std::size_t attribute_header_size = 4;
constexpr std::size_t stun_signature_size = 20;

namespace stun_attribute {
constexpr std::uint16_t user_name = 0x0006;
constexpr std::uint16_t message_integrity = 0x0008;
constexpr std::uint16_t xor_mapped_address = 0x0020;
constexpr std::uint16_t use_candidate = 0x0025;
constexpr std::uint16_t fingerprint = 0x8028;
}  // namespace stun_attribute

// RFC 5389 15.4 and 15.5: each digest covers a header whose length already counts the digest's attribute.
std::string with_room_for(std::string_view message, std::size_t value_size) {
  std::string text(message.substr(0, 2));
  append16(text, message.size() - stun_header_size + attribute_header_size + value_size);
  return text += message.substr(stun_cookie_offset);
}

std::string stun_signature(std::string_view message, std::string_view password) {
  const std::string text = with_room_for(message, stun_signature_size);
  const std::vector<unsigned char> octets(text.begin(), text.end());
  std::array<unsigned char, stun_signature_size> mac{};
  const auto* made = HMAC(EVP_sha1(), password.data(), static_cast<int>(password.size()), octets.data(),
                          octets.size(), mac.data(), nullptr);
  return made != nullptr ? std::string(mac.begin(), mac.end()) : std::string();
}

std::string stun_fingerprint(std::string_view message) {
  constexpr std::uint32_t mask = 0x5354554e;
  const std::string text = with_room_for(message, sizeof mask);
  boost::crc_32_type crc;
  crc.process_bytes(text.data(), text.size());
  std::string value;
  append32(value, crc.checksum() ^ mask);
  return value;
}

// The value's size is a multiple of four.
void add_stun_attribute(std::string& message, std::uint16_t type, std::string_view value) {
  message = with_room_for(message, value.size());
  append16(message, type);
  append16(message, value.size());
  message += value;
}

// 15.2. `mask` is the cookie and the transaction's ID.
std::string masked_address(const Address& address, std::string_view mask) {
  std::string value;
  append16(value, address.host.family() == Family::v4 ? 1 : 2);
  append16(value, address.port ^ read16(mask, 0));
  const auto octets = address.host.octets();
  for (std::size_t i = 0; i < octets.size(); ++i) append8(value, octets[i] ^ read8(mask, i));
  return value;
}

}  // namespace

bool ConnectivityCheck::is_signed_with(std::string_view password) const {
  const std::string expected = stun_signature(signed_part, password);
  return !expected.empty() && signature.size() == expected.size() &&
         CRYPTO_memcmp(signature.data(), expected.data(), expected.size()) == 0;
}

bool is_stun(std::string_view datagram) {
  return datagram.size() >= stun_header_size && read8(datagram, 0) < 4 &&
         read32(datagram, stun_cookie_offset) == stun_cookie &&
         read16(datagram, 2) == datagram.size() - stun_header_size;
}

std::optional<ConnectivityCheck> read_connectivity_check(std::string_view datagram) {
  if (!is_stun(datagram) || read16(datagram, 0) != binding_request) return std::nullopt;
  ConnectivityCheck check;
  for (std::size_t at = stun_header_size; at < datagram.size();) {
    if (at + attribute_header_size > datagram.size()) return std::nullopt;
    const std::uint16_t type = read16(datagram, at);
    const std::size_t size = read16(datagram, at + 2);
    const auto before = datagram.substr(0, at);
    const auto value = datagram.substr(at + attribute_header_size, size);
    if (value.size() != size) return std::nullopt;
    if (type == stun_attribute::fingerprint && value != stun_fingerprint(before)) return std::nullopt;
    at += attribute_header_size + (size + 3) / 4 * 4;

    if (!check.signed_part.empty()) continue;  // anyone could have added what follows the signature
    if (type == stun_attribute::user_name) check.fragment = cut(value, ':').first;
    if (type == stun_attribute::use_candidate) check.nominates = true;
    if (type == stun_attribute::message_integrity) {
      check.signed_part = before;
      check.signature = value;
    }
  }
  if (check.fragment.empty() || check.signed_part.empty()) return std::nullopt;
  return check;
}

std::string answer_connectivity_check(const ConnectivityCheck& check, const Address& source,
                                      std::string_view password) {
  const auto transaction =
      check.signed_part.substr(stun_cookie_offset, stun_header_size - stun_cookie_offset);
  std::string message;
  append16(message, binding_success);
  append16(message, 0);
  message += transaction;
  add_stun_attribute(message, stun_attribute::xor_mapped_address, masked_address(source, transaction));
  add_stun_attribute(message, stun_attribute::message_integrity, stun_signature(message, password));
  add_stun_attribute(message, stun_attribute::fingerprint, stun_fingerprint(message));
  return message;
}

}  // namespace mcptt::media
