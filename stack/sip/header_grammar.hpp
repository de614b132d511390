#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "stack/sip/message.hpp"

// The headers with a grammar of their own (RFC 3261 25.1), read by sofia-sip.
namespace mcptt::sip {

// The first value of a Via header.
std::optional<Via> parse_via(std::string_view value);

// The value of From or To.
std::optional<NameAddress> parse_name_address(std::string_view value);

// The comma-separated values of Contact, Record-Route or P-Asserted-Identity, added to `addresses`.
bool parse_name_addresses(std::string_view value, std::vector<NameAddress>& addresses);

}  // namespace mcptt::sip
