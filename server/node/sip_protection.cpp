#include "server/node/sip_protection.hpp"

namespace mcptt::server {

sip::TlsPolicy tls_policy(const config::Settings& settings, Log& log) {
  sip::TlsPolicy policy{.credentials = settings.sip.credentials};
  policy.on_failure = [&log](const Address& remote, std::string_view cause) {
    log.write(Severity::warning, LogLine("tls_failed").add("peer", remote.to_string()).add("reason", cause));
  };
  if (!policy.credentials) return policy;
  // A standalone server reaches a client only on the connection that the client opened.
  if (const auto& ims = settings.ims; ims && ims->certificate) {
    policy.other_servers = ims->certificate;
    policy.peers.push_back({ims->trusted, *ims->certificate});
  } else if (ims) {
    if (auto system = tls::Trust::load({})) policy.other_servers = std::move(*system);
  }
  for (const auto& partner : settings.partners) {
    if (partner.certificate) policy.peers.push_back({partner.trusted, *partner.certificate});
  }
  return policy;
}

}  // namespace mcptt::server
