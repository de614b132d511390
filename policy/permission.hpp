#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

namespace mcptt::policy {

// The booleans under a user profile's ruleset that bear on private calls (TS 24.484 8.3.2.7).
enum class Permission : std::uint8_t {
  private_call,
  private_call_to_any_user,
  private_call_participation,
  automatic_commencement,
  manual_commencement,
  force_auto_answer,
  failure_restriction,
  emergency_private_call,
  cancel_private_emergency_call,
  activate_emergency_alert,
  cancel_emergency_alert,
  media_protection,
  floor_control_protection,
  first_to_answer_call,
  private_call_from_any_user,
  request_call_back,
  cancel_call_back,
  remotely_initiated_call,
  call_transfer,
  call_transfer_to_any_user,
  manual_call_forwarding,
  call_forwarding,
  call_forwarding_on,
  forward_to_functional_alias,
  query_functional_alias,
  take_over_functional_alias,
  location_when_talking,
};

inline constexpr std::size_t permission_count =
    static_cast<std::size_t>(Permission::location_when_talking) + 1;

// The profile's element, such as "allow-private-call".
std::string_view element_name(Permission permission);
std::optional<Permission> permission_named(std::string_view element);

}  // namespace mcptt::policy
