#include "server/mcpttctl/user_columns.hpp"

#include <algorithm>

#include "policy/permission.hpp"
#include "stack/base/spelling.hpp"
#include "stack/base/text.hpp"

namespace mcptt::ctl {
namespace {

std::vector<UserColumn> make_user_columns() {
  using enum CellKind;
  std::vector<UserColumn> columns{
      {"user", "mcptt_id", user, {"user_id", "id", "uri"}},
      {"name", "display_name", text},
      {"enabled", "enabled", yes_or_no},
      {"private_call_list", "private_call_list", names},
      {"incoming_call_list", "incoming_call_list", names},
      {"transfer_list", "transfer_list", names},
      {"transfer_aliases", "transfer_aliases", names},
      {"aliases", "aliases", names, {"functional_aliases"}},
      {"emergency_recipient", "emergency_recipient", recipient},
      {"alert_recipient", "alert_recipient", recipient},
      {"forwarding_condition", "forwarding.condition", condition},
      {"forwarding_target", "forwarding.target", name},
      {"no_answer_timeout", "forwarding.no_answer_timeout", seconds},
      {"max_authorizations", "max_authorizations", count, {"max_authorisations"}},
  };
  columns.reserve(columns.size() + policy::permission_count);
  for (std::size_t i = 0; i < policy::permission_count; ++i) {
    const std::string element(policy::element_name(static_cast<policy::Permission>(i)));
    columns.push_back({element, std::string("permissions.").append(element), yes_or_no});
  }
  return columns;
}

std::string letters_of(std::string_view heading) {
  std::string letters = to_lower(heading);
  std::erase_if(letters, [](char c) { return (c < 'a' || c > 'z') && (c < '0' || c > '9'); });
  return letters;
}

}  // namespace

std::span<const UserColumn> user_columns() {
  static const auto columns = make_user_columns();
  return columns;
}

const UserColumn* column_headed(std::string_view heading) {
  if (heading.starts_with('#')) return nullptr;
  const auto matches = [letters = letters_of(heading)](std::string_view name) {
    return letters_of(name) == letters;
  };
  for (const auto& column : user_columns()) {
    if (matches(column.name) || matches(column.field) || std::ranges::any_of(column.also_called, matches))
      return &column;
  }
  return nullptr;
}

const UserColumn& column_nearest_to(std::string_view heading) {
  return *std::ranges::min_element(user_columns(), {},
                                   [letters = letters_of(heading)](const UserColumn& column) {
                                     return spelling_distance(letters, letters_of(column.name));
                                   });
}

std::string_view column_name_of(std::string_view field) {
  const auto columns = user_columns();
  const auto found = std::ranges::find(columns, field, &UserColumn::field);
  return found == columns.end() ? field : std::string_view(found->name);
}

}  // namespace mcptt::ctl
