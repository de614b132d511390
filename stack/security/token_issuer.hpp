#pragma once

#include <string>
#include <string_view>

#include "stack/base/clock.hpp"
#include "stack/base/identity.hpp"
#include "stack/security/scope.hpp"

namespace mcptt::security {

// An access token for labs that have no identity management server.
std::string issue_hs256(std::string_view secret, const McpttId& user, WallTime expiry,
                        std::initializer_list<Scope> scopes = {Scope::ptt_service});

}  // namespace mcptt::security
