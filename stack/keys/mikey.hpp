#pragma once

#include <optional>
#include <string>

#include "stack/keys/key_ring.hpp"
#include "stack/keys/shared_key.hpp"

// A key on its way to one other party, as a MIKEY-SAKKE I_MESSAGE (TS 33.180 annex E, RFC 6509). Messages are
// binary. Sealing and opening each take some milliseconds, and any thread may do them.
namespace mcptt::keys {

// E.7: hidden identities travel as their UIDs.
enum class Identities : std::uint8_t { clear, hidden };

// How far a message's time may be from ours.
inline constexpr Duration most_clock_skew = 300s;

struct SealedKey {
  SharedKey key;
  std::string message;
};

// Makes a new key for `responder`. It fails when the ring has no keys for `now`.
Result<SealedKey> seal_new_key(const KeyRing& ring, Purpose purpose, std::string_view responder, WallTime now,
                               Identities identities);

// The same for a given key. `ephemeral` is the signature's j, which must be secret, random and new.
Result<std::string> seal_key(const KeyRing& ring, const SharedKey& key, std::string_view responder,
                             WallTime now, Identities identities, const Secret& ephemeral);

struct KeyFault {
  enum class Kind : std::uint8_t { malformed, stale, wrong_party, no_keys, forged, replayed };
  Kind kind = Kind::malformed;
  std::string reason;  // one line of plain ASCII
};

// Who signed a message.
struct Initiator {
  std::string uri;  // as it was written; empty when it was hidden
  std::string uid;
  std::shared_ptr<const KmsCertificate> kms;
  std::uint64_t period = 0;

  bool is(std::string_view user) const;
};

struct OpenedKey {
  SharedKey key;
  Initiator initiator;
  WallTime made_at;
};

// Checks the purpose, the time, the parties and the signature, and only then recovers the key. Without
// `initiator`, it is for the caller to ask who that was.
Result<OpenedKey, KeyFault> open_key(const KeyRing& ring, Purpose purpose, std::string_view message,
                                     WallTime now, std::optional<std::string_view> initiator);

// From the header alone, which nothing has vouched for yet.
std::optional<std::uint32_t> key_id_in(std::string_view message);

}  // namespace mcptt::keys
