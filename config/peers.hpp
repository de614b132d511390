#pragma once

#include "config/document.hpp"
#include "config/settings.hpp"

namespace mcptt::config {

// `role`, the node that has the other role, and each [[partner]]. It needs `domain`, `psi` and [sip].
void read_peers(Section top, const std::string& folder, Settings& settings);

}  // namespace mcptt::config
