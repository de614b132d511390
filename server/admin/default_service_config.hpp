#pragma once

#include <string>
#include <string_view>

namespace mcptt::server {

// The TS 24.484 8.4 document that says what applies when none is stored.
std::string default_service_config(std::string_view domain);

}  // namespace mcptt::server
