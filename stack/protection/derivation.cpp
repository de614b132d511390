#include "stack/protection/derivation.hpp"

#include "stack/media/big_endian.hpp"
#include "stack/protection/ciphers.hpp"
#include "stack/security/base64.hpp"

namespace mcptt::protection {
namespace {

constexpr std::size_t aes_key_size = 16;

// RFC 3830 4.1.2 and 4.1.3, with the hash of RFC 6043
keys::Secret mikey_prf(const keys::SharedKey& shared, std::uint32_t constant, Stream stream,
                       std::size_t size) {
  std::string label;
  media::append32(label, constant);
  media::append8(label, static_cast<std::size_t>(stream));
  label += id_octets(shared) + shared.rand;
  const std::string first(hmac_sha256(shared.key, label).view());
  return keys::Secret(hmac_sha256(shared.key, first + label).view().substr(0, size));
}

// TS 33.220 B.2
keys::Secret xml_key(const keys::SharedKey& csk, std::uint8_t function_code, std::string_view user) {
  const std::string id = id_octets(csk);
  std::string input;
  media::append8(input, function_code);
  for (const auto parameter : {user, std::string_view(id)}) {
    input += parameter;
    media::append16(input, parameter.size());
  }
  return keys::Secret(hmac_sha256(csk.key, input).view().substr(aes_key_size));
}

}  // namespace

MasterKey master_key(const keys::SharedKey& shared, Stream stream) {
  return {mikey_prf(shared, 0x2ad01c64, stream, aes_key_size),
          mikey_prf(shared, 0x39a2c14b, stream, gcm_iv_size)};
}

XmlKeys xml_keys(const keys::SharedKey& csk, std::string_view user) {
  return {security::base64_encode(id_octets(csk)), xml_key(csk, 0x51, user), xml_key(csk, 0x52, user)};
}

std::string id_octets(const keys::SharedKey& shared) {
  std::string octets;
  media::append32(octets, shared.id);
  return octets;
}

}  // namespace mcptt::protection
