#pragma once

#include "server/registry/registry.hpp"
#include "server/seam/onward.hpp"

namespace mcptt::server {

// What every request to a client has in common.
sip::Request request_to(const Registry& registry, sip::Method method, const Path& path, sip::Draft draft);

}  // namespace mcptt::server
