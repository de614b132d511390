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
  const auto trust_or_system = [](const std::optional<tls::Trust>& own) -> std::optional<tls::Trust> {
    if (own) return own;
    const auto system = tls::Trust::load({});
    return system ? std::optional(*system) : std::nullopt;
  };
  if (const auto& ims = settings.ims) {
    policy.other_servers = trust_or_system(ims->certificate);
    if (ims->certificate) policy.peers.push_back({ims->trusted, *ims->certificate});
    if (ims->next_hop && policy.other_servers)
      policy.servers.push_back({*ims->next_hop, {}, *policy.other_servers});
  }
  for (const auto* peer : settings.peers()) {
    if (peer->certificate) policy.peers.push_back({peer->trusted, *peer->certificate});
    if (auto trust = trust_or_system(peer->certificate))
      policy.servers.push_back({peer->next_hop, peer->trusted, std::move(*trust)});
  }
  return policy;
}

sip::HopMonitor::Settings hop_settings(const config::Settings& settings, Log& log) {
  sip::HopMonitor::Settings hops{{}, settings.sip.probe_interval, settings.sip.name_servers, &log};
  const auto peers = settings.peers();
  hops.watched.reserve(peers.size() + 1);
  if (settings.ims && settings.ims->next_hop) hops.watched.push_back(*settings.ims->next_hop);
  for (const auto* peer : peers) hops.watched.push_back(peer->next_hop);
  return hops;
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
          .transport = {.max_connections = settings.sip.max_connections,
                        .receive_buffer = settings.sip.receive_buffer,
                        .tls = tls_policy(settings, log),
                        .advertised = settings.sip.advertised,
                        .dscp = settings.sip.dscp},
          .next_hops = hop_settings(settings, log)};
}

}  // namespace mcptt::server
