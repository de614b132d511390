#pragma once

#include <memory>
#include <string>
#include <vector>

#include "stack/base/clock.hpp"
#include "stack/base/result.hpp"
#include "stack/keys/eccsi.hpp"
#include "stack/keys/sakke.hpp"
#include "stack/keys/secret.hpp"

// What a key management server gives out (TS 33.180 annex D). Keys and points are raw octets.
namespace mcptt::keys {

// By canonical_uri(), or letter for letter where that knows no such URI.
bool is_same_uri(std::string_view a, std::string_view b);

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
  bool lists_domain_of(std::string_view uri) const;
  // Without a list of domains, for everyone.
  bool vouches_for(std::string_view uri) const { return domains.empty() || lists_domain_of(uri); }
  // Whether it has a name and a period, and its keys are on their curves.
  Result<> check() const;
};

// One identity's keys for one period.
struct KeySet {
  std::uint64_t period = 0;
  Secret decryption_key;         // RSK
  Secret signing_key;            // SSK
  std::string validation_token;  // PVT
};

// One identity's keys, and the certificates that it trusts. It never changes, and any thread may use it.
class KeyRing {
 public:
  // Checks each key against the home certificate.
  static Result<std::shared_ptr<const KeyRing>> make(std::string uri, KmsCertificate home,
                                                     const std::vector<KeySet>& sets,
                                                     std::vector<KmsCertificate> others = {});

  const std::string& uri() const { return uri_; }
  const KmsCertificate& home() const { return *certificates_.front(); }
  bool covers(WallTime time) const { return keys_at(time) != nullptr; }
  // The first moment from `time` on that it does not cover.
  WallTime covered_until(WallTime time) const;

  struct PeriodKeys {
    std::uint64_t period = 0;
    std::string uid;
    eccsi::SigningKey signing_key;
    sakke::Receiver receiver;
  };
  // Each is null when there is none.
  const PeriodKeys* keys_at(WallTime time) const;
  std::shared_ptr<const KmsCertificate> certificate_named(std::string_view kms_uri) const;
  // The first that lists the user's domain, or else the home certificate.
  const KmsCertificate& certificate_for(std::string_view user) const;

 private:
  KeyRing() = default;
  const PeriodKeys* keys_of(std::uint64_t period) const;

  std::string uri_;
  std::vector<std::shared_ptr<const KmsCertificate>> certificates_;  // the home one first
  std::vector<PeriodKeys> keys_;
};

}  // namespace mcptt::keys
