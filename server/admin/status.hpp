#pragma once

#include "server/admin/exchange.hpp"

// The routes that tell how the node stands now.
namespace mcptt::server {

void get_health(Exchange exchange);
void get_readiness(Exchange exchange);
void get_calls(Exchange exchange);
void get_bindings(Exchange exchange);

}  // namespace mcptt::server
