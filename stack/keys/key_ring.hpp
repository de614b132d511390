#pragma once

#include <memory>
#include <string>
#include <vector>

#include "stack/base/clock.hpp"
#include "stack/base/result.hpp"
#include "stack/keys/secret.hpp"

// What a key management server gives out (TS 33.180 annex D). Keys and points are raw octets.
namespace mcptt::keys {

struct KmsCertificate {
  std::string kms_uri;
  std::uint64_t key_period = 0;  // seconds
  std::uint64_t key_offset = 0;
  std::string encryption_key;      // Z
  std::string authentication_key;  // KPAK
  std::vector<std::string> domains;

  std::uint64_t period_at(WallTime time) const;
  WallTime start_of(std::uint64_t period) const;
  // F.2.1: the 32 octets that stand for `uri`, exactly as it is written, in that period.
  std::string uid_of(std::string_view uri, std::uint64_t period) const;
};

// One identity's keys for one period.
struct KeySet {
  std::uint64_t period = 0;
  Secret decryption_key;  // RSK
  Secret signing_key;     // SSK
  std::string validation_token;  // PVT
};

// One identity's keys, and the certificates that it trusts. It never changes, and any thread may use it.
class KeyRing {
 public:
  // Checks each key against the home certificate.
  static Result<std::shared_ptr<const KeyRing>> make(std::string uri, KmsCertificate home,
                                                     const std::vector<KeySet>& sets,
                                                     std::vector<KmsCertificate> others = {});

  const std::string& uri() const;
  const KmsCertificate& home() const;
  bool covers(WallTime time) const;
};

}  // namespace mcptt::keys
