#pragma once

#include "client/engine/engine.hpp"
#include "stack/base/flow.hpp"
#include "stack/base/identity.hpp"
#include "stack/base/result.hpp"

// Users, aliases, devices, servers and services as a person names them.
namespace mcptt::client {

// A sip: or tel: URI, "bob@example.org", or "bob" within `domain`.
Result<McpttId> user_named(std::string_view name, std::string_view domain);
// With commas between.
Result<std::vector<McpttId>> users_named(std::string_view names, std::string_view domain);

// Whether it begins with "alias:".
bool names_an_alias(std::string_view name);
// Written like a user, with or without "alias:" in front.
Result<FunctionalAlias> alias_named(std::string_view name, std::string_view domain);
// A user, unless it begins with "alias:".
Result<Target> target_named(std::string_view name, std::string_view domain);

std::string uri_of(const Target& target);
// "bob" for "sip:bob@example.org".
std::string short_name(std::string_view uri);

std::string_view name_of(bodies::Service service);
std::string_view name_of(Urgency urgency);
std::optional<SessionPolicy> session_policy_named(std::string_view name);

// The same for the same user, machine and device.
ClientId client_id_for(const McpttId& user, std::string_view device);

// "host", "host:port" or a sip: or sips: URI. A host name is looked up, which takes time.
Result<NextHop> server_named(std::string_view name);
// The host name in such a text; empty when it has an address instead.
std::string host_name_in(std::string_view server);

}  // namespace mcptt::client
