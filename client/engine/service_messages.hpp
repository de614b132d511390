#pragma once

#include "client/engine/context.hpp"
#include "stack/bodies/services.hpp"

// The MESSAGE that each service sends: to the participating function, for one recipient.
namespace mcptt::client {

// A refusal is told to the user. Then `done` runs, with whether the recipient took it.
void send_service_request(Context& context, bodies::Service service, const McpttId& recipient,
                          bodies::McpttInfo info, std::function<void(bool delivered)> done = {});

// Its recipient may well be logged off, so a refusal is ignored.
void send_service_response(Context& context, const McpttId& recipient, bodies::McpttInfo info);

// Writes a user or an alias as mcptt-called-party-id and call-to-functional-alias-ind.
void set_target(bodies::McpttInfo& info, const Target& target);

}  // namespace mcptt::client
