#pragma once

#include "client/engine/calls.hpp"

// TS 24.379 11.1.7.2: having another user's client make a call, and making one for another user.
namespace mcptt::client {

Result<> request_remote_call(Context& context, const McpttId& remote, const McpttId& callee,
                             const RemoteCallOptions& options);

sip::Decided<Sequel> on_remote_call_request(Context& context, Calls& calls, const McpttId& sender,
                                            const bodies::McpttInfo& info);

}  // namespace mcptt::client
