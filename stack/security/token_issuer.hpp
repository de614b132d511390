#pragma once

#include <string>
#include <string_view>

#include "stack/base/clock.hpp"
#include "stack/base/identity.hpp"

namespace mcptt::security {

// An access token for the MCPTT service, for labs that have no identity management server.
std::string issue_hs256(std::string_view secret, const McpttId& user, WallTime expiry);

}  // namespace mcptt::security
