#include "policy/permission.hpp"

#include <array>

namespace mcptt::policy {
namespace {

struct PermissionRow {
  Permission permission;
  std::string_view element;
  std::string_view also_read_as;
};

constexpr std::array<PermissionRow, permission_count> permission_table{{
    {Permission::private_call, "allow-private-call"},
    {Permission::private_call_to_any_user, "allow-private-call-to-any-user"},
    {Permission::private_call_participation, "allow-private-call-participation"},
    {Permission::automatic_commencement, "allow-automatic-commencement"},
    {Permission::manual_commencement, "allow-manual-commencement"},
    {Permission::force_auto_answer, "allow-force-auto-answer"},
    {Permission::failure_restriction, "allow-failure-restriction"},
    {Permission::emergency_private_call, "allow-emergency-private-call"},
    {Permission::cancel_private_emergency_call, "allow-cancel-private-emergency-call"},
    {Permission::activate_emergency_alert, "allow-activate-emergency-alert"},
    {Permission::cancel_emergency_alert, "allow-cancel-emergency-alert"},
    {Permission::media_protection, "allow-private-call-media-protection"},
    {Permission::floor_control_protection, "allow-private-call-floor-control-protection"},
    {Permission::first_to_answer_call, "allow-request-first-to-answer-call"},
    {Permission::private_call_from_any_user, "allow-to-receive-private-call-from-any-user"},
    {Permission::request_call_back, "allow-request-private-call-call-back"},
    {Permission::cancel_call_back, "allow-cancel-private-call-call-back"},
    {Permission::remotely_initiated_call, "allow-request-remote-init-private-call"},
    {Permission::call_transfer, "allow-call-transfer"},
    {Permission::call_transfer_to_any_user, "allow-call-transfer-to-any-user"},
    // The schema has the first name, and the client's clause in TS 24.379 the second.
    {Permission::manual_call_forwarding, "allow-call-forward-manual-input", "allow-call-fwd-manual-any"},
    {Permission::call_forwarding, "allow-call-forwarding"},
    {Permission::call_forwarding_on, "call-forwarding-on"},
    {Permission::forward_to_functional_alias, "forward-to-functional-alias"},
    {Permission::query_functional_alias, "allow-query-functional-alias-other-user"},
    {Permission::take_over_functional_alias, "allow-takeover-functional-alias-other-user"},
    {Permission::location_when_talking, "allow-location-info-when-talking"},
}};

constexpr bool rows_follow_the_enum() {
  for (std::size_t i = 0; i < permission_count; ++i) {
    if (permission_table[i].permission != static_cast<Permission>(i)) return false;
  }
  return true;
}
static_assert(rows_follow_the_enum());

}  // namespace

std::string_view element_name(Permission permission) {
  return permission_table[static_cast<std::size_t>(permission)].element;
}

std::optional<Permission> permission_named(std::string_view element) {
  if (element.empty()) return std::nullopt;
  for (const auto& row : permission_table) {
    if (row.element == element || row.also_read_as == element) return row.permission;
  }
  return std::nullopt;
}

}  // namespace mcptt::policy
