#pragma once

#include "config/settings.hpp"
#include "server/registry/directory.hpp"

// Which system a name belongs to.
namespace mcptt::server {

using Peer = config::Settings::Peer;

// By its domain. Null for any other than a partner's.
const Peer* partner_of(const config::Settings& settings, const FunctionalAlias& alias);
// The same, except that a user whose profile is stored here is ours in any domain.
const Peer* partner_of(const config::Settings& settings, const Directory& directory, const McpttId& user);
// Whether it has a profile here, or else no domain but ours.
bool is_ours(const config::Settings& settings, const Directory& directory, const McpttId& user);

}  // namespace mcptt::server
