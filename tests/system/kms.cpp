#include "tests/system/kms.hpp"

#include <map>
#include <tuple>

#include "stack/keys/mikey.hpp"

namespace mcptt::test {

const keys::KeyIssuer& issuer(Issuer which) {
  static std::map<Issuer, keys::KeyIssuer> issuers;
  if (!issuers.contains(which)) {
    keys::KmsSettings settings{"kms.example.org"};
    if (which == Issuer::hourly) settings.key_period = 3600;
    issuers.emplace(which, must(keys::KeyIssuer::make(settings, keys::MasterSecrets::generate())));
  }
  return issuers.at(which);
}

std::shared_ptr<const keys::KeyRing> ring_for(const std::string& uri, WallTime now, Issuer which) {
  using Periods = std::pair<std::uint64_t, std::uint64_t>;
  static std::map<std::tuple<Issuer, std::string, Periods>, std::shared_ptr<const keys::KeyRing>> rings;
  const auto& certificate = issuer(which).certificate();
  const Periods periods{certificate.period_at(now - keys::most_clock_skew),
                        certificate.period_at(now + keys::most_clock_skew)};
  auto& ring = rings[{which, uri, periods}];
  if (!ring) ring = issuer(which).ring_for(uri, now);
  return ring;
}

Kms::Kms(System& system, Issuer which) : system_(system), loop_(system.network.add_host()), issuer_(which) {}

void Kms::serve_server() {
  system_.server.settings.security = {.identity = server_identity,
                                      .storage_key = "a storage key for the simulation"};
  system_.server.key_source = source_for(server_identity);
}

client::Security Kms::speech_only(std::string_view name) { return {.keys = source_for(uri_of(name))}; }

client::Security Kms::everything(std::string_view name) {
  return {.keys = source_for(uri_of(name)),
          .encryption = client::Encryption::required,
          .hide_identities = true,
          .server_identity = server_identity};
}

void Kms::protect_everything() {
  serve_server();
  system_.server.always_configured =
      "<signalling-protection><confidentiality-protection>true</confidentiality-protection>"
      "<integrity-protection>true</integrity-protection></signalling-protection>";
  system_.server.configure_service("");
  system_.for_every_device = [this](client::Settings& settings) {
    const std::string& user = settings.user.str();
    settings.security = everything(user);
    settings.identity = PublicIdentity::parse(user.substr(0, user.find('@')) + "@ims.example.org").value();
  };
}

keys::KeySource Kms::source_for(std::string uri, Issuer which) {
  return [this, uri = std::move(uri), which](WallTime now, keys::KeysFetched done) {
    Result<std::shared_ptr<const keys::KeyRing>> fetched = fail("the KMS is down");
    if (!down_for.contains(uri)) fetched = ring_for(uri, now, which);
    loop_.post([done = std::move(done), fetched] { done(fetched); });
  };
}

}  // namespace mcptt::test
