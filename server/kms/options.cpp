#include "server/kms/options.hpp"

#include "server/kms/master_file.hpp"
#include "stack/base/file.hpp"
#include "stack/base/text.hpp"
#include "stack/tls/trusted_url.hpp"

namespace mcptt::kms {

void Options::declare(cli::Command& command_line) {
  cli::Command& c = command_line;
  c.option("-m,--master-file", "FILE", master_file, "The master secrets, from which every key is made")
      .required();
  c.flag("--create", create_master_file, "Only make that file, which must not exist, and exit");
  c.option("--kms-uri", "URI", kms_uri, "This KMS's name, which is part of every key");
  c.option("--domain", "DOMAIN", domains, "Serve only identities in these domains; by default any");
  c.option("--key-period", "SECONDS", key_period, "How long a user's keys last");
  c.option("-l,--listen", "ADDRESS:PORT", listen, "Beyond loopback, it needs a certificate");
  c.option("--certificate-file", "FILE", certificate_file, "For HTTPS, in PEM; SIGHUP reads it again");
  c.option("--key-file", "FILE", key_file, "The certificate's private key");
  c.option("--hs256-secret-file", "FILE", hs256_secret_file, "The secret of HS256 access tokens");
  c.option("--jwks-file", "FILE", jwks_file, "The public keys of RS256 and ES256 access tokens");
  c.option("--jwks-url", "URL", jwks_url, "In place of that file, where to fetch them");
  c.option("--jwks-ca-file", "FILE", jwks_ca_file,
           "The authorities to trust there, in place of the system's");
  c.option("--issuer", "ISSUER", issuer, "Take only tokens with this iss");
  c.option("--audience", "AUDIENCE", audience, "Take only tokens with this aud");
}

Result<Address> Options::address() const {
  const auto local = Address::parse(listen);
  if (!local) return fail("--listen: this is not an IP address with a port, such as 127.0.0.1:8443");
  if (certificate_file.empty() && !local->host.is_loopback())
    return fail("--listen: beyond loopback, keys go only by HTTPS; give --certificate-file and --key-file");
  return *local;
}

Result<std::shared_ptr<tls::Credentials>> Options::credentials() const {
  if (certificate_file.empty() != key_file.empty())
    return fail("give both --certificate-file and --key-file");
  if (certificate_file.empty()) return nullptr;
  return tls::Credentials::load(certificate_file, key_file);
}

Result<security::TokenTrust> Options::token_trust() const {
  if (hs256_secret_file.empty() && jwks_file.empty() && jwks_url.empty())
    return fail("give --hs256-secret-file, --jwks-file or --jwks-url, to check access tokens");
  if (!jwks_file.empty() && !jwks_url.empty()) return fail("give only one of --jwks-file and --jwks-url");
  if (!jwks_ca_file.empty() && jwks_url.empty()) return fail("--jwks-ca-file needs --jwks-url");

  security::TokenTrust trust;
  if (!issuer.empty()) trust.issuer = issuer;
  if (!audience.empty()) trust.audience = audience;
  if (!hs256_secret_file.empty()) {
    const auto secret = read_secret(hs256_secret_file);
    if (!secret) return fail(secret);
    trust.hs256_secret = *secret;
  }
  if (!jwks_file.empty()) {
    const auto set = read_file(jwks_file);
    if (!set) return fail(set);
    trust.jwks = *set;
  }
  if (!jwks_url.empty()) {
    const auto url = tls::trusted_url(jwks_url, jwks_ca_file);
    if (!url) return fail("--jwks-url: " + url.error().message);
    trust.jwks_source = security::KeySetSource{*url};
  }
  return trust;
}

Result<keys::KeyIssuer> Options::key_issuer() const {
  const auto period = parse_number<std::uint32_t>(key_period).value_or(0);
  if (period == 0) return fail("--key-period: this must be a number of seconds from 1");
  auto secrets = read_master_file(master_file);
  if (!secrets) return fail(secrets);
  return keys::KeyIssuer::make({.kms_uri = kms_uri, .key_period = period, .domains = domains},
                               std::move(*secrets));
}

}  // namespace mcptt::kms
