#include "stack/base/identity.hpp"
#include "stack/keys/mikey.hpp"
#include "stack/keys/mikey_message.hpp"
#include "stack/keys/ntp_time.hpp"

namespace mcptt::keys {
namespace {

tl::unexpected<KeyFault> key_fault(KeyFault::Kind kind, std::string reason) {
  return tl::unexpected(KeyFault{kind, std::move(reason)});
}

// Our keys for a message to `responder`.
Result<const KeyRing::PeriodKeys*, KeyFault> keys_addressed(const KeyRing& ring,
                                                            const MikeyMessage::Party& responder,
                                                            WallTime made_at) {
  using enum KeyFault::Kind;
  const auto& home = ring.home();
  const auto period = home.period_at(made_at);
  const bool is_ours = responder.hidden ? responder.name == home.uid_of(ring.uri(), period)
                                        : is_same_uri(responder.name, ring.uri());
  if (!is_ours) return key_fault(wrong_party, "the key is for someone else");
  if (!is_same_uri(responder.kms, home.kms_uri))
    return key_fault(no_keys, "the key is for a user of another KMS");
  if (!responder.hidden && responder.name != ring.uri())
    return key_fault(no_keys, "the key is for another spelling of our URI");
  const auto* keys = ring.keys_at(made_at);
  if (keys == nullptr) return key_fault(no_keys, "there are no keys for the message's period");
  return keys;
}

// Whom the message claims to be from.
Result<Initiator, KeyFault> claimed_initiator(const KeyRing& ring, const MikeyMessage::Party& party,
                                              WallTime made_at) {
  using enum KeyFault::Kind;
  const auto kms = ring.certificate_named(party.kms);
  if (!kms) return key_fault(no_keys, "the initiator's KMS is unknown");
  const auto period = kms->period_at(made_at);
  if (party.hidden) return Initiator{.uid = std::string(party.name), .kms = kms, .period = period};
  if (!kms->vouches_for(party.name))
    return key_fault(wrong_party, "the initiator is outside the domains of its KMS");
  return Initiator{std::string(party.name), kms->uid_of(party.name, period), kms, period};
}

}  // namespace

bool Initiator::is(std::string_view user) const {
  if (!kms || !kms->vouches_for(user)) return false;
  if (!uri.empty()) return is_same_uri(uri, user);
  if (kms->uid_of(user, period) == uid) return true;
  const auto canonical = canonical_uri(user);
  return canonical && kms->uid_of(*canonical, period) == uid;
}

Result<OpenedKey, KeyFault> open_key(const KeyRing& ring, Purpose purpose, std::string_view message,
                                     WallTime now, std::optional<std::string_view> initiator) {
  using enum KeyFault::Kind;
  const auto read = read_mikey(message);
  if (!read) return key_fault(malformed, read.error().message);
  const auto& content = read->content;
  if (content.key_id >> 28U != static_cast<std::uint32_t>(purpose))
    return key_fault(malformed, "the key is for another purpose");
  const auto made_at = from_ntp(content.timestamp, now);
  if (std::chrono::abs(made_at - now) > most_clock_skew)
    return key_fault(stale, "the message's time is too far from ours");

  const auto own = keys_addressed(ring, content.responder, made_at);
  if (!own) return fail(own);
  auto signer = claimed_initiator(ring, content.initiator, made_at);
  if (!signer) return fail(signer);
  if (initiator && !signer->is(*initiator)) return key_fault(wrong_party, "the key is from someone else");
  if (!eccsi::verify({signer->kms->authentication_key, signer->uid}, read->signed_octets, read->signature))
    return key_fault(forged, "the signature is wrong");

  auto key = (*own)->receiver.recover(content.encapsulated);
  if (!key) return key_fault(forged, "the key cannot be recovered");
  return OpenedKey{{content.key_id, std::move(*key), std::string(content.rand)}, std::move(*signer), made_at};
}

}  // namespace mcptt::keys
