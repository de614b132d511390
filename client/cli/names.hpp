#pragma once

#include "stack/base/flow.hpp"
#include "stack/base/identity.hpp"
#include "stack/base/result.hpp"

// Users, devices and servers as a person names them.
namespace mcptt::client {

// A sip: or tel: URI, "bob@example.org", or "bob" within `domain`.
Result<McpttId> user_named(std::string_view name, std::string_view domain);

// The same for the same user, machine and device.
ClientId client_id_for(const McpttId& user, std::string_view device);

// "host", "host:port" or a sip: URI. A host name is looked up, which takes time.
Result<NextHop> server_named(std::string_view name);

}  // namespace mcptt::client
