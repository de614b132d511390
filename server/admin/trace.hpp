#pragma once

#include "server/admin/exchange.hpp"

namespace mcptt::server {

// Those of docs/tracing.md. Only switching a trace on or off takes the signalling loop.
AdminRoutes trace_routes();

}  // namespace mcptt::server
