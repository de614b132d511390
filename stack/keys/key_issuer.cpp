#include "stack/keys/key_issuer.hpp"

#include "stack/keys/mikey.hpp"

namespace mcptt::keys {

Result<KeyIssuer> KeyIssuer::make(KmsSettings settings, MasterSecrets secrets) {
  auto encryption_key = sakke::public_key(secrets.sakke);
  auto authentication_key = eccsi::public_key(secrets.eccsi);
  if (!encryption_key || !authentication_key) return fail("a master secret is out of range");
  KeyIssuer issuer;
  issuer.certificate_ = {.kms_uri = std::move(settings.kms_uri),
                         .key_period = settings.key_period,
                         .key_offset = settings.key_offset,
                         .encryption_key = std::move(*encryption_key),
                         .authentication_key = std::move(*authentication_key),
                         .domains = std::move(settings.domains)};
  if (const auto usable = issuer.certificate_.check(); !usable) return fail(usable);
  issuer.secrets_ = std::move(secrets);
  return issuer;
}

KeySet KeyIssuer::issue(std::string_view uri, std::uint64_t period) const {
  const auto uid = certificate_.uid_of(uri, period);
  std::optional<eccsi::SigningKey> key;
  while (!key)
    key = eccsi::issue(secrets_.eccsi, {certificate_.authentication_key, uid}, eccsi::random_scalar());
  return {period, sakke::issue(secrets_.sakke, uid), std::move(key->secret), std::move(key->token)};
}

std::shared_ptr<const KeyRing> KeyIssuer::ring_for(std::string_view uri, WallTime now,
                                                   std::vector<KmsCertificate> others) const {
  const auto first = certificate_.period_at(now - most_clock_skew);
  const auto last = certificate_.period_at(now + most_clock_skew);
  std::vector<KeySet> sets;
  sets.reserve(last - first + 1);
  for (auto period = first; period <= last; ++period) sets.push_back(issue(uri, period));
  return KeyRing::make(std::string(uri), certificate_, sets, std::move(others)).value();
}

}  // namespace mcptt::keys
