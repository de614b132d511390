#pragma once

#include <span>

#include "stack/base/resolver.hpp"

namespace mcptt::net {

// Asks by libresolv, and waits. With no `name_servers`, those of /etc/resolv.conf are asked.
Result<DnsAnswer> query_dns(std::span<const Address> name_servers, const std::string& name, RecordType type);

}  // namespace mcptt::net
