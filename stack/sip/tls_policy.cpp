#include "stack/sip/tls_policy.hpp"

namespace mcptt::sip {
namespace {

const tls::Trust* demanded_of(const Host& host, const std::vector<TlsPolicy::CertifiedPeer>& peers) {
  for (const auto& peer : peers) {
    for (const auto& subnet : peer.addresses) {
      if (subnet.contains(host)) return &peer.trust;
    }
  }
  return nullptr;
}

const tls::Trust* expected_of(const Address& remote, const std::string& name, const TlsPolicy& policy) {
  for (const auto& server : policy.servers) {
    for (const auto& target : server.hops.targets()) {
      if (target.name == name && (!name.empty() || target.hop.address == remote)) return &server.trust;
    }
  }
  if (const auto* demanded = demanded_of(remote.host, policy.peers)) return demanded;
  for (const auto& server : policy.servers) {
    if (is_within(remote.host, server.addresses)) return &server.trust;
  }
  return policy.other_servers ? &*policy.other_servers : nullptr;
}

}  // namespace

bool TlsPolicy::allows(Protocol protocol, const Host& remote) const {
  return protocol == Protocol::tls || demanded_of(remote, peers) == nullptr;
}

std::optional<tls::Session> TlsPolicy::accept(const Host& remote) const {
  if (!credentials) return std::nullopt;
  return tls::Session::as_server(*credentials, demanded_of(remote, peers));
}

std::optional<tls::Session> TlsPolicy::connect(const Address& remote, const std::string& name) const {
  const tls::Trust* trust = expected_of(remote, name, *this);
  if (trust == nullptr) return std::nullopt;
  return tls::Session::as_client(*trust, name.empty() ? remote.host.to_string() : name, credentials.get());
}

}  // namespace mcptt::sip
