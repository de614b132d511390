#pragma once

#include "stack/base/loop.hpp"
#include "stack/tls/session.hpp"

namespace mcptt::tls {

inline constexpr Duration longest_handshake = 10s;

// Hears why TLS failed, just before Handlers::closed. It must not destroy the connection.
using OnFailure = std::function<void(const Address& remote, std::string_view cause)>;

// `session` on a connection that has not been started. For a connection that we opened, Handlers::connected
// waits for the handshake. A failure is reported through Handlers::closed.
std::unique_ptr<TcpConnection> protect(std::unique_ptr<TcpConnection> connection, Session session,
                                       Clock& clock, OnFailure on_failure = {});

}  // namespace mcptt::tls
