#pragma once

#include "server/admin/exchange.hpp"

namespace mcptt::server {

// Prometheus's text format.
void get_metrics(Exchange exchange);

}  // namespace mcptt::server
