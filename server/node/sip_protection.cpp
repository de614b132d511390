#include "server/node/sip_protection.hpp"

namespace mcptt::server {

sip::TlsPolicy tls_policy(const config::Settings& settings, Log& log) {
  sip::TlsPolicy policy{.credentials = settings.sip.credentials};
  policy.on_failure = [&log](const Address& remote, std::string_view cause) {
    log.write(Severity::warning, LogLine("tls_failed").add("peer", remote.to_string()).add("reason", cause));
  };
  // A standalone server reaches a client only on the connection that the client opened.
  if (!settings.ims || !policy.credentials) return policy;
  policy.other_servers = settings.ims->certificate;
  if (settings.ims->certificate) {
    policy.peers.push_back({settings.ims->trusted, *settings.ims->certificate});
  } else if (auto system = tls::Trust::load({})) {
    policy.other_servers = std::move(*system);
  }
  return policy;
}

}  // namespace mcptt::server
