#pragma once

#include "server/admin/xcap.hpp"
#include "server/node/node.hpp"
#include "stack/jwks/fetcher.hpp"

// What a running server takes in anew: its certificates, and the keys of access tokens.
namespace mcptt::server {

// From any thread. Each listener's outcome is logged.
void reload_certificates(const config::Settings& settings, Log& log);

// Null without auth.jwks_url. Call it before the node's loop runs, and keep the result until that has
// stopped. `xcap` may be null.
std::unique_ptr<jwks::Fetcher> follow_token_keys(Node& node, Xcap* xcap, Log& log);

}  // namespace mcptt::server
