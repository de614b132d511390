#pragma once

#include "stack/keys/key_ring.hpp"
#include "stack/keys/master_secrets.hpp"

namespace mcptt::keys {

struct KmsSettings {
  std::string kms_uri;
  std::uint64_t key_period = 2'592'000;  // 30 days
  std::uint64_t key_offset = 0;
  std::vector<std::string> domains;
};

// The cryptography of a key management server. It does not ask who wants the keys. Any thread may use it.
class KeyIssuer {
 public:
  static Result<KeyIssuer> make(KmsSettings settings, MasterSecrets secrets);

  const KmsCertificate& certificate() const { return certificate_; }
  // For `uri` exactly as it is written.
  KeySet issue(std::string_view uri, std::uint64_t period) const;
  // With the keys of every period that a fresh message could be from at `now`.
  std::shared_ptr<const KeyRing> ring_for(std::string_view uri, WallTime now,
                                          std::vector<KmsCertificate> others = {}) const;

 private:
  KeyIssuer() = default;

  KmsCertificate certificate_;
  MasterSecrets secrets_;
};

}  // namespace mcptt::keys
