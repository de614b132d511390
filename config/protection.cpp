#include "config/protection.hpp"

#include <fmt/core.h>

#include "config/values.hpp"
#include "stack/tls/trusted_url.hpp"

namespace mcptt::config {
namespace {

std::shared_ptr<tls::Credentials> read_credentials(Section section, const std::string& folder) {
  std::string certificate;
  std::string key;
  section.read("certificate_file", certificate, file_path(folder));
  section.read("key_file", key, file_path(folder));
  if (certificate.empty() && !key.empty()) section.refuse("key_file", "needs certificate_file");
  if (key.empty() && !certificate.empty()) section.refuse("certificate_file", "needs key_file");
  if (certificate.empty() || key.empty()) return nullptr;
  const auto credentials = tls::Credentials::load(certificate, key);
  if (!credentials) section.refuse("certificate_file", credentials.error().message);
  return credentials.value_or(nullptr);
}

bool allows_clear_text(Section section) {
  bool allowed = false;
  section.read("allow_clear_text", allowed, boolean());
  return allowed;
}

bool listens_by_tls(const Settings::Sip& sip, std::optional<Family> family = std::nullopt) {
  return std::any_of(sip.listen.begin(), sip.listen.end(), [&](const ListenAddress& where) {
    return where.protocol == Protocol::tls && (!family || where.address.host.family() == *family);
  });
}

void protect_sip(Section section, const std::string& folder, Settings& settings) {
  Settings::Sip& sip = settings.sip;
  sip.credentials = read_credentials(section, folder);
  if (listens_by_tls(sip) && !sip.credentials)
    section.refuse("listen", "a tls: address needs sip.certificate_file and sip.key_file");
  if (sip.credentials && !listens_by_tls(sip))
    section.refuse("certificate_file", "has no effect without a tls: address in sip.listen");
  if (allows_clear_text(section) || settings.ims) return;
  for (const auto& where : sip.listen) {
    if (where.protocol == Protocol::tls || where.address.host.is_loopback()) continue;
    section.refuse("listen",
                   fmt::format("{} would take access tokens in clear text from beyond this machine; "
                               "use tls:, or set sip.allow_clear_text = true",
                               where.to_string()));
  }
}

void protect_admin(Section section, const std::string& folder, Settings::Admin& admin) {
  admin.credentials = read_credentials(section, folder);
  if (allows_clear_text(section) || admin.credentials || admin.listen.host.is_loopback()) return;
  section.refuse("listen",
                 fmt::format("{} would take the admin token in clear text from beyond this machine; set "
                             "admin.certificate_file and admin.key_file, or admin.allow_clear_text = true",
                             admin.listen.to_string()));
}

// A listener on every address of a family leaves none to another. Port 0 is any free one.
bool would_collide(const Address& one, const Address& other) {
  if (one.port == 0 || one.port != other.port || one.host.family() != other.host.family()) return false;
  return one.host == other.host || one.host.is_unspecified() || other.host.is_unspecified();
}

void read_xcap(Section section, const std::string& folder, const Address& admin, Settings::Xcap& xcap) {
  section.require("listen", xcap.listen, address());
  if (xcap.listen && would_collide(*xcap.listen, admin))
    section.refuse("listen", "is taken by admin.listen, " + admin.to_string() + "; give it another port");
  xcap.credentials = read_credentials(section, folder);
  if (allows_clear_text(section) || xcap.credentials || !xcap.listen || xcap.listen->host.is_loopback())
    return;
  section.refuse("listen",
                 fmt::format("{} would take access tokens in clear text from beyond this machine; set "
                             "xcap.certificate_file and xcap.key_file, or xcap.allow_clear_text = true",
                             xcap.listen->to_string()));
}

// From the keys SERVICE_url and SERVICE_ca_file.
std::optional<Url> url_of(Section section, const std::string& service, const std::string& address,
                          const std::string& ca_file) {
  const bool is_ca_fault = tls::trusted_url(address, {}).has_value();
  auto url = tls::trusted_url(address, ca_file);
  if (!url) {
    section.refuse(service + (is_ca_fault ? "_ca_file" : "_url"), url.error().message);
    return std::nullopt;
  }
  return std::move(*url);
}

void read_key_set_source(Section section, const std::string& folder, security::TokenTrust& auth) {
  std::string address;
  std::string ca_file;
  std::optional<std::chrono::seconds> refresh;
  section.read("jwks_url", address, text());
  section.read("jwks_ca_file", ca_file, file_path(folder));
  section.read("jwks_refresh", refresh, number<std::chrono::seconds>(1, 86'400));
  if (address.empty()) {
    if (!ca_file.empty() || refresh)
      section.refuse(refresh ? "jwks_refresh" : "jwks_ca_file", "needs jwks_url");
    return;
  }
  if (auth.jwks) return section.refuse("jwks_url", "cannot be set together with jwks_file");
  const auto url = url_of(section, "jwks", address, ca_file);
  if (!url) return;
  auth.jwks_source = security::KeySetSource{*url};
  if (refresh) auth.jwks_source->refresh = *refresh;
}

std::optional<Settings::Security> read_security(Section section, const std::string& folder,
                                                const std::string& domain) {
  constexpr std::size_t shortest_storage_key = 32;
  Settings::Security security{.identity = "sip:" + domain};
  std::string address;
  std::string ca_file;
  std::string token;
  section.require("kms_url", address, text());
  section.read("kms_ca_file", ca_file, file_path(folder));
  section.require("kms_token_file", security.kms_token_file, file_path(folder));
  section.read("kms_token_file", token, bearer_token_file(folder));
  section.read("identity", security.identity, text());
  section.require("storage_key_file", security.storage_key, secret_file(folder));
  section.read("uri_domain", security.uri_domain, domain_name());
  section.read("key_threads", security.key_threads, number<std::size_t>(1, 1024));
  section.read("key_queue", security.key_queue, number<std::size_t>(1, 100'000));
  if (!section.present()) return std::nullopt;
  if (!address.empty()) security.kms = url_of(section, "kms", address, ca_file).value_or(Url());
  if (!security.storage_key.empty() && security.storage_key.size() < shortest_storage_key)
    section.refuse("storage_key_file",
                   "must hold at least 32 random bytes; `openssl rand -hex 32` makes such a key");
  return security;
}

}  // namespace

void read_protection(Section top, const std::string& folder, Settings& settings) {
  protect_sip(top.table("sip"), folder, settings);
  const auto hop = settings.ims ? settings.ims->next_hop : std::nullopt;
  auto core = read_peer_trust(top.table("ims"), folder, hop, settings.sip);
  if (settings.ims) settings.ims->certificate = std::move(core);
  protect_admin(top.table("admin"), folder, settings.admin);
  read_xcap(top.table("xcap"), folder, settings.admin.listen, settings.xcap);
  read_key_set_source(top.table("auth"), folder, settings.auth);
  settings.security = read_security(top.table("security"), folder, settings.domain);
}

std::optional<tls::Trust> read_peer_trust(Section section, const std::string& folder,
                                          const std::optional<NextHops>& hop, const Settings::Sip& sip) {
  std::string ca_file;
  std::string name;
  section.read("ca_file", ca_file, file_path(folder));
  section.read("certificate_name", name, text());
  const auto lacks_listener = [&](const HopTarget& target) {
    const auto family = target.name.empty() ? std::optional(target.hop.address.host.family()) : std::nullopt;
    return target.hop.protocol == Protocol::tls && !listens_by_tls(sip, family);
  };
  if (hop && std::ranges::any_of(hop->targets(), lacks_listener))
    section.refuse("next_hop",
                   "needs a tls: address of its address family in sip.listen, for Via and Contact");
  if (ca_file.empty()) {
    if (!name.empty()) section.refuse("certificate_name", "needs ca_file");
    return std::nullopt;
  }
  if (!listens_by_tls(sip)) section.refuse("ca_file", "needs a tls: address in sip.listen");
  if (hop && !hop->all_by_tls())
    section.refuse("next_hop", "must be sips: or have transport=tls, since ca_file is set");
  auto trust = tls::Trust::load(ca_file, std::move(name));
  if (trust) return std::move(*trust);
  section.refuse("ca_file", trust.error().message);
  return std::nullopt;
}

}  // namespace mcptt::config
