#pragma once

#include <optional>
#include <vector>

#include "stack/base/next_hops.hpp"
#include "stack/tls/connection.hpp"

namespace mcptt::sip {

// RFC 3261 26.3.1: what we present, and who must present what.
struct TlsPolicy {
  // Whoever is at these addresses speaks only TLS, with such a certificate, whichever side connects.
  struct CertifiedPeer {
    std::vector<Subnet> addresses;
    tls::Trust trust;
  };
  // What a server must present when we connect to one of its next hops, wherever those are, or to its
  // addresses.
  struct KnownServer {
    NextHops hops;
    std::vector<Subnet> addresses;
    tls::Trust trust;
  };

  std::shared_ptr<const tls::Credentials> credentials;  // without them, nobody can connect to us by TLS
  std::vector<CertifiedPeer> peers;                     // the first that has the address applies
  std::optional<tls::Trust> other_servers;  // without it, we connect by TLS only to `peers` and `servers`
  tls::OnFailure on_failure;
  std::vector<KnownServer> servers;

  bool allows(Protocol protocol, const Host& remote) const;
  // For a connection that we took, or are to open. Nothing when there can be no TLS with that host.
  std::optional<tls::Session> accept(const Host& remote) const;
  std::optional<tls::Session> connect(const Host& remote) const { return connect({remote, 0}, {}); }
  // `name` is that by which the server was found, if any.
  std::optional<tls::Session> connect(const Address& remote, const std::string& name) const;
};

}  // namespace mcptt::sip
