#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace mcptt::security {

// What an access token is good for (TS 33.180 annex B).
enum class Scope : std::uint8_t { ptt_service, key_management, config_management };

struct ScopeNames {
  Scope scope;
  std::string_view present;
  std::string_view older;  // Release 13
};

inline constexpr std::array scope_names{
    ScopeNames{Scope::ptt_service, "3gpp:mc:ptt_service", "3gpp:mcptt:ptt_server"},
    ScopeNames{Scope::key_management, "3gpp:mc:ptt_key_management_service",
               "3gpp:mcptt:key_management_server"},
    ScopeNames{Scope::config_management, "3gpp:mc:ptt_config_management_service",
               "3gpp:mcptt:config_management_server"}};

constexpr std::string_view name_of(Scope scope) {
  return scope_names[static_cast<std::size_t>(scope)].present;
}

}  // namespace mcptt::security
