#pragma once

#include "stack/base/loop.hpp"

namespace mcptt::net {

// Asks on threads of its own, which last only while there are questions. Destroying it waits for none of
// them.
std::unique_ptr<Resolver> open_system_resolver(Loop& loop, std::vector<Address> name_servers);

}  // namespace mcptt::net
