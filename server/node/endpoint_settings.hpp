#pragma once

#include "config/settings.hpp"
#include "stack/sip/endpoint.hpp"

namespace mcptt::server {

// What the settings ask of SIP. Failures of TLS, DNS and next hops go to `log`.
sip::Endpoint::Settings endpoint_settings(const config::Settings& settings, Log& log);

}  // namespace mcptt::server
