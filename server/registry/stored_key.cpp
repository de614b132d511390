#include "server/registry/stored_key.hpp"

#include <algorithm>

#include "stack/media/big_endian.hpp"
#include "stack/protection/ciphers.hpp"

// The stored form is a version octet, the IV, and the sealed record. The record is the key (16 octets), its
// ID (4), the start (4), the flags (1), the length of RAND (1), RAND, and the MCPTT ID.
namespace mcptt::server {
namespace {

constexpr char stored_key_version = 1;
constexpr std::size_t csk_size = 16;
constexpr std::size_t fixed_fields_size = 10;
constexpr unsigned encrypted_bit = 1;
constexpr unsigned signed_bit = 2;

keys::Secret sealing_key(std::string_view storage_key) {
  return protection::hmac_sha256(keys::Secret(storage_key), "mcpttd stored CSK");
}

std::string owner_of(const db::Binding& binding) { return binding.user.str() + " " + binding.client.str(); }

}  // namespace

std::string seal_for_storage(const ClientKey& key, const db::Binding& binding, std::string_view storage_key) {
  std::string fields;
  media::append32(fields, key.csk.id);
  media::append32(fields, static_cast<std::uint32_t>(key.start));
  media::append8(fields, (key.xml.encrypted ? encrypted_bit : 0) | (key.xml.is_signed ? signed_bit : 0));
  media::append8(fields, key.csk.rand.size());
  fields += key.csk.rand + key.user;

  const auto secret = key.csk.key.view();
  keys::Secret record(secret.size() + fields.size());
  std::copy(fields.begin(), fields.end(), std::copy(secret.begin(), secret.end(), record.data()));
  const std::string iv = protection::random_iv();
  return stored_key_version + iv +
         protection::gcm_seal(sealing_key(storage_key), iv, owner_of(binding), record.view());
}

std::optional<ClientKey> open_stored_key(const db::Binding& binding, std::string_view storage_key) {
  const std::string_view stored = binding.sealed_key;
  if (stored.size() <= protection::gcm_iv_size || stored.front() != stored_key_version) return std::nullopt;
  const auto record =
      protection::gcm_open(sealing_key(storage_key), stored.substr(1, protection::gcm_iv_size),
                           owner_of(binding), stored.substr(1 + protection::gcm_iv_size));
  if (!record) return std::nullopt;
  const auto fields = record->view().substr(csk_size);
  const unsigned flags = media::read8(fields, 8);
  const std::size_t rand_size = media::read8(fields, 9);
  return ClientKey{.csk = {media::read32(fields, 0), keys::Secret(record->view().substr(0, csk_size)),
                           std::string(fields.substr(fixed_fields_size, rand_size))},
                   .user = std::string(fields.substr(fixed_fields_size + rand_size)),
                   .xml = {(flags & encrypted_bit) != 0, (flags & signed_bit) != 0},
                   .start = media::read32(fields, 4)};
}

}  // namespace mcptt::server
