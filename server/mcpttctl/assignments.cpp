#include "server/mcpttctl/assignments.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "policy/permission.hpp"
#include "server/mcpttctl/user_cells.hpp"
#include "stack/base/text.hpp"

namespace mcptt::ctl {
namespace {

bool is_list_field(std::string_view field) { return field.ends_with("_list") || field.ends_with("aliases"); }

Result<Assignment> parse_assignment(std::string_view word) {
  auto [field, value] = cut(word, '=');
  if (field.empty() || field == word) return fail(fmt::format("\"{}\" is not of the form FIELD=VALUE", word));
  Assignment assignment{.value = std::string(value)};
  if (field.ends_with('+') || field.ends_with('-')) {
    assignment.kind = field.ends_with('+') ? Assignment::Kind::add : Assignment::Kind::remove;
    field.remove_suffix(1);
    if (!is_list_field(field)) return fail(fmt::format("{} is not a list, so it takes only =", field));
  }
  const bool is_permission = field.starts_with("allow-") || policy::permission_named(field);
  assignment.field = fmt::format("{}{}", is_permission ? "permissions." : "", field);
  return assignment;
}

// What does not fit its field stays text, for the server to refuse by name.
Result<boost::json::value> single_value(AdminClient& server, const Assignment& assignment) {
  using boost::json::value;
  const auto& [field, kind, text] = assignment;
  if (field == "enabled" || field.starts_with("permissions.")) {
    const std::string word = to_lower(text);
    if (word == "yes" || word == "true" || word == "on" || word == "1") return value(true);
    if (word == "no" || word == "false" || word == "off" || word == "0") return value(false);
    return value(text);
  }
  if (text.empty()) return value();
  if (field == "max_authorizations" || field == "forwarding.no_answer_timeout") {
    const auto number = parse_number<std::int64_t>(text);
    return number ? value(*number) : read_cell(CellKind::seconds, text, {}).value_or(value(text));
  }
  if (field == "forwarding.target" || (field.ends_with("_recipient") && text != "anyone"))
    return server.user_named(text).map([](const McpttId& user) { return value(user.str()); });
  return value(text);
}

Result<boost::json::value> list_value(AdminClient& server, const Assignment& assignment,
                                      const boost::json::value* before) {
  boost::json::array list;
  if (assignment.kind != Assignment::Kind::set && before != nullptr && before->is_array())
    list = before->get_array();
  for (const auto name : split(assignment.value, ", ")) {
    const auto id = server.user_named(std::string(name));
    if (!id) return fail(id);
    auto* const place = std::find_if(list.begin(), list.end(), [&](const boost::json::value& entry) {
      return entry.is_object() ? text_of(entry.get_object(), "alias") == id->str()
                               : entry == boost::json::value(id->str());
    });
    const bool removes = assignment.kind == Assignment::Kind::remove;
    if (removes && place != list.end())
      list.erase(place);
    else if (!removes && place == list.end())
      list.emplace_back(id->str());
  }
  if (list.empty() && assignment.kind == Assignment::Kind::remove &&
      assignment.field.ends_with("_call_list")) {
    return fail(fmt::format("that would leave {0} empty, which admits anyone; if that is meant, write {0}=",
                            assignment.field));
  }
  return boost::json::value(std::move(list));
}

}  // namespace

Result<std::vector<Assignment>> parse_assignments(std::span<const std::string> words) {
  std::vector<Assignment> assignments;
  for (const auto& word : words) {
    auto assignment = parse_assignment(word);
    if (!assignment) return fail(assignment);
    assignments.push_back(std::move(*assignment));
  }
  return assignments;
}

Result<> add_to_patch(AdminClient& server, std::span<const Assignment> assignments,
                      const boost::json::object& profile, boost::json::object& patch) {
  for (const auto& assignment : assignments) {
    const std::string& field = assignment.field;
    auto value =
        is_list_field(field)
            ? list_value(server, assignment, (patch.contains(field) ? patch : profile).if_contains(field))
            : single_value(server, assignment);
    if (!value) return fail(value);
    const auto [outer, inner] = cut(field, '.');
    boost::json::value& member = patch[outer];
    if (!inner.empty() && !member.is_object()) member.emplace_object();
    (inner.empty() ? member : member.get_object()[inner]) = std::move(*value);
  }
  return {};
}

}  // namespace mcptt::ctl
