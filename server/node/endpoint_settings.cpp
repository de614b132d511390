#include "server/node/endpoint_settings.hpp"

#include "stack/bodies/body.hpp"

namespace mcptt::server {
namespace {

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
  for (const auto* peer : settings.peers()) {
    if (peer->certificate) policy.peers.push_back({peer->trusted, *peer->certificate});
  }
  return policy;
}

}  // namespace

sip::Endpoint::Settings endpoint_settings(const config::Settings& settings, Log& log) {
  using sip::Method;
  std::vector<Subnet> servers;
  for (const auto* peer : settings.peers())
    servers.insert(servers.end(), peer->trusted.begin(), peer->trusted.end());
  return {.agent = settings.domain,
          .methods = {Method::info, Method::register_, Method::publish, Method::subscribe, Method::message,
                      Method::refer, Method::notify},
          .accept = std::string(bodies::accepted_types()),
          .trusted = settings.ims ? settings.ims->trusted : std::vector<Subnet>(),
          .pin_dialogs = !settings.ims,
          .servers = std::move(servers),
          .session_timer = {.interval = static_cast<std::uint32_t>(settings.sip.session_expires.count())},
          .transport = {
              settings.sip.max_connections, settings.sip.receive_buffer, {}, tls_policy(settings, log)}};
}

}  // namespace mcptt::server
