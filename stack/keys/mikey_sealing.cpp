#include "stack/keys/mikey.hpp"
#include "stack/keys/mikey_message.hpp"
#include "stack/keys/mikey_numbers.hpp"
#include "stack/keys/ntp_time.hpp"
#include "stack/media/big_endian.hpp"

namespace mcptt::keys {

Result<SealedKey> seal_new_key(const KeyRing& ring, Purpose purpose, std::string_view responder, WallTime now,
                               Identities identities) {
  const auto random_bits = media::read32(Secret::random(4).view(), 0) >> 4U;
  SharedKey key{.id = static_cast<std::uint32_t>(purpose) << 28U | random_bits,
                .key = Secret::random(sakke::secret_size),
                .rand = std::string(Secret::random(mikey::shortest_rand).view())};
  auto message = seal_key(ring, key, responder, now, identities, eccsi::random_scalar());
  if (!message) return fail(message);
  return SealedKey{std::move(key), std::move(*message)};
}

Result<std::string> seal_key(const KeyRing& ring, const SharedKey& key, std::string_view responder,
                             WallTime now, Identities identities, const Secret& ephemeral) {
  const auto* own = ring.keys_at(now);
  if (own == nullptr) return fail("there are no keys for the present period");
  const auto& their_kms = ring.certificate_for(responder);
  const auto their_uid = their_kms.uid_of(responder, their_kms.period_at(now));
  const auto encapsulated = sakke::encapsulate({their_kms.encryption_key, their_uid}, key.key);
  if (!encapsulated) return fail("the key cannot be encapsulated for the responder");

  const bool hidden = identities == Identities::hidden;
  auto message =
      write_unsigned_mikey({.key_id = key.id,
                            .timestamp = to_ntp(now),
                            .rand = key.rand,
                            .initiator = {hidden ? own->uid : ring.uri(), hidden, ring.home().kms_uri},
                            .responder = {hidden ? their_uid : responder, hidden, their_kms.kms_uri},
                            .encapsulated = *encapsulated});
  if (!message) return message;
  const auto signature =
      eccsi::sign({ring.home().authentication_key, own->uid}, own->signing_key, *message, ephemeral);
  if (!signature) return fail("the message cannot be signed");
  return *message + *signature;
}

}  // namespace mcptt::keys
