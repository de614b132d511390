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

}  // namespace

bool TlsPolicy::allows(Protocol protocol, const Host& remote) const {
  return protocol == Protocol::tls || demanded_of(remote, peers) == nullptr;
}

std::optional<tls::Session> TlsPolicy::accept(const Host& remote) const {
  if (!credentials) return std::nullopt;
  return tls::Session::as_server(*credentials, demanded_of(remote, peers));
}

std::optional<tls::Session> TlsPolicy::connect(const Host& remote) const {
  const tls::Trust* trust = demanded_of(remote, peers);
  if (trust == nullptr && !other_servers) return std::nullopt;
  return tls::Session::as_client(trust != nullptr ? *trust : *other_servers, remote.to_string(),
                                 credentials.get());
}

}  // namespace mcptt::sip
