#pragma once

#include "config/settings.hpp"
#include "stack/sip/tls_policy.hpp"

namespace mcptt::server {

// What the settings ask of SIP over TLS. Failures go to `log`.
sip::TlsPolicy tls_policy(const config::Settings& settings, Log& log);

}  // namespace mcptt::server
