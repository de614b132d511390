#pragma once

namespace mcptt::server {

inline constexpr const char* user_profile_type = "application/vnd.3gpp.mcptt-user-profile+xml";
inline constexpr const char* service_config_type = "application/vnd.3gpp.mcptt-service-config+xml";

}  // namespace mcptt::server
