#include "stack/keys/key_ring.hpp"

#include <fmt/core.h>

namespace mcptt::keys {
namespace {

Result<KeyRing::PeriodKeys> checked_keys(const KeySet& set, std::string_view uri, const KmsCertificate& kms) {
  auto uid = kms.uid_of(uri, set.period);
  eccsi::SigningKey signing_key{set.signing_key, set.validation_token};
  if (!eccsi::is_key_of({kms.authentication_key, uid}, signing_key))
    return fail(
        fmt::format("the signing key of period {} does not fit the identity and the KMS", set.period));
  auto receiver = sakke::Receiver::make({kms.encryption_key, uid}, set.decryption_key);
  if (!receiver)
    return fail(
        fmt::format("the decryption key of period {} does not fit the identity and the KMS", set.period));
  return KeyRing::PeriodKeys{set.period, std::move(uid), std::move(signing_key), std::move(*receiver)};
}

}  // namespace

Result<std::shared_ptr<const KeyRing>> KeyRing::make(std::string uri, KmsCertificate home,
                                                     const std::vector<KeySet>& sets,
                                                     std::vector<KmsCertificate> others) {
  KeyRing ring;
  ring.uri_ = std::move(uri);
  others.insert(others.begin(), std::move(home));
  for (auto& certificate : others) {
    if (const auto usable = certificate.check(); !usable) return fail(usable);
    ring.certificates_.push_back(std::make_shared<const KmsCertificate>(std::move(certificate)));
  }
  for (const auto& set : sets) {
    auto keys = checked_keys(set, ring.uri_, ring.home());
    if (!keys) return fail(keys);
    ring.keys_.push_back(std::move(*keys));
  }
  return std::make_shared<const KeyRing>(std::move(ring));
}

WallTime KeyRing::covered_until(WallTime time) const {
  if (!covers(time)) return time;
  auto period = home().period_at(time);
  while (keys_of(period) != nullptr) ++period;
  return home().start_of(period);
}

const KeyRing::PeriodKeys* KeyRing::keys_at(WallTime time) const { return keys_of(home().period_at(time)); }

std::shared_ptr<const KmsCertificate> KeyRing::certificate_named(std::string_view kms_uri) const {
  for (const auto& certificate : certificates_) {
    if (is_same_uri(certificate->kms_uri, kms_uri)) return certificate;
  }
  return nullptr;
}

const KmsCertificate& KeyRing::certificate_for(std::string_view user) const {
  for (const auto& certificate : certificates_) {
    if (certificate->lists_domain_of(user)) return *certificate;
  }
  return home();
}

const KeyRing::PeriodKeys* KeyRing::keys_of(std::uint64_t period) const {
  for (const auto& keys : keys_) {
    if (keys.period == period) return &keys;
  }
  return nullptr;
}

}  // namespace mcptt::keys
