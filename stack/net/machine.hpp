#pragma once

#include <cstdint>

#include "stack/base/address.hpp"
#include "stack/base/result.hpp"

namespace mcptt::net {

// Lets this process open as many descriptors as its hard limit allows, and gives the limit now in force.
std::uint64_t raise_descriptor_limit();

// The address from which this machine would send to `remote`. Nothing is sent.
Result<Host> local_host_towards(const Address& remote);

}  // namespace mcptt::net
