#pragma once

#include "stack/base/log.hpp"
#include "stack/http/listener.hpp"

namespace mcptt::server {

class Node;

// The HTTP routes. The handler may run on any thread.
http::Handler admin_api(Node& node, Log& log);

}  // namespace mcptt::server
