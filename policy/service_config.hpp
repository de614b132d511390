#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "policy/profile.hpp"
#include "stack/base/clock.hpp"
#include "stack/base/result.hpp"
#include "stack/media/floor_timers.hpp"
#include "stack/media/session_control.hpp"

namespace mcptt::policy {

struct AliasDefinition {
  std::size_t most_holders = 1;
  bool take_over = false;
  UserList users;  // who may activate it

  bool operator==(const AliasDefinition&) const = default;
};

// The on-network part of the service configuration (TS 24.484 8.4). The defaults apply where the document is
// silent, and when there is none.
struct ServiceConfig {
  std::string domain;
  media::FloorTimers floor;  // T4 is the hang time; zero means no limit

  // Nothing means no limit, which a document says with a zero or by leaving the element out.
  std::optional<Duration> max_duration_with_floor_control;
  std::optional<Duration> max_duration_without_floor_control;
  std::optional<Duration> emergency_time_limit;  // private-cancel-timeout

  unsigned priority_levels = 256;                   // 4 to 256
  std::optional<std::uint16_t> max_authorizations;  // clients of one user at one time
  unsigned max_immediate_forwardings = 3;

  // Values of Resource-Priority (RFC 4412), such as "mcpttp.4".
  std::optional<std::string> normal_resource_priority;
  std::optional<std::string> emergency_resource_priority;
  // The functional aliases that exist.
  std::map<FunctionalAlias, AliasDefinition> aliases;
  media::SessionControlTimers session_control;
  // Only where the document says so, although the schema's default is true.
  bool demands_confidentiality = false;
  bool demands_integrity = false;

  // The highest floor priority that exists, up to the server's own `limit`.
  std::uint8_t highest_priority(std::uint8_t limit) const {
    return limit < priority_levels ? limit : static_cast<std::uint8_t>(priority_levels - 1);
  }

  bool operator==(const ServiceConfig&) const = default;
};

Result<ServiceConfig> parse_service_config(std::string_view xml);

}  // namespace mcptt::policy
