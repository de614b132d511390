#include "server/admin/import_item.hpp"

#include <array>
#include <boost/json/array.hpp>

#include "server/admin/profile_json.hpp"
#include "stack/bodies/xml.hpp"
#include "stack/http/message.hpp"
#include "stack/security/base64.hpp"

namespace mcptt::server {
namespace {

// A sheet of IDs and names is to give users who can call each other, and do nothing more.
constexpr std::array starting_permissions{
    policy::Permission::private_call,           policy::Permission::private_call_participation,
    policy::Permission::automatic_commencement, policy::Permission::manual_commencement,
    policy::Permission::media_protection,       policy::Permission::floor_control_protection};

boost::json::object with_starting_permissions(boost::json::object patch) {
  auto* permissions = patch.emplace("permissions", boost::json::object()).first->value().if_object();
  for (const auto permission : starting_permissions) {
    if (permissions != nullptr) permissions->emplace(policy::element_name(permission), true);
  }
  return patch;
}

void list_changed_fields(const boost::json::object& before, const boost::json::object& after,
                         const std::string& prefix, boost::json::array& changes) {
  for (const auto& [name, value] : after) {
    const auto* old = before.if_contains(name);
    if (old == nullptr || *old == value) continue;
    std::string field = prefix;
    field += name;
    if (old->is_object() && value.is_object()) {
      list_changed_fields(old->get_object(), value.get_object(), field += '.', changes);
    } else {
      changes.push_back(boost::json::object{{"field", field}, {"old", *old}, {"new", value}});
    }
  }
}

boost::json::array changes_between(std::string_view old_xml, std::string_view new_xml) {
  boost::json::array changes;
  const auto before = profile_as_json(old_xml);
  const auto after = profile_as_json(new_xml);
  if (before && after) list_changed_fields(*before, *after, "", changes);
  return changes;
}

std::optional<std::string_view> item_text(const boost::json::object& item, std::string_view name) {
  const auto* member = item.if_contains(name);
  if (member == nullptr || !member->is_string()) return std::nullopt;
  return member->get_string();
}

}  // namespace

ImportItem::ImportItem(const boost::json::value& given) {
  static const boost::json::object nothing;
  const auto& item = given.is_object() ? given.get_object() : nothing;
  source_ = item_text(item, "source").value_or("an earlier item");
  const auto* patch = item.if_contains("patch");
  if (item.count("patch") + item.count("xml") + item.count("xml_base64") != 1) {
    refuse("an item must have one of xml, xml_base64 and patch");
  } else if (patch != nullptr) {
    patch_ = patch->if_object();
    document.user = McpttId::parse(item_text(item, "user").value_or("")).value_or(McpttId());
    if (patch_ == nullptr) refuse("must be an object", "patch");
    if (document.user.empty()) refuse("must be a sip: or tel: URI", "user");
  } else if (const auto xml = item_text(item, "xml")) {
    document.xml = *xml;
    read_xml();
  } else if (auto bytes = security::base64_decode(item_text(item, "xml_base64").value_or("?"))) {
    document.xml = std::move(*bytes);
    read_xml();
  } else {
    refuse("must be a document, as a string", item.contains("xml") ? "xml" : "xml_base64");
  }
}

void ImportItem::read_xml() {
  auto as_profile = policy::parse_profile(document.xml);
  if (as_profile) {
    document.user = as_profile->id;
    profile = std::move(*as_profile);
    return;
  }
  auto as_service = policy::parse_service_config(document.xml);
  if (as_service) {
    service_config = std::move(*as_service);
    return;
  }
  Error fault = as_profile.error();
  if (bodies::XmlDocument::parse(document.xml, "service-configuration-info")) {
    fault = as_service.error();
  } else if (fault.message != as_service.error().message &&
             !bodies::XmlDocument::parse(document.xml, "mcptt-user-profile")) {
    // Only a complaint about the root differs between the two.
    fault.message = "the root element is neither <mcptt-user-profile> nor <service-configuration-info>";
  }
  refuse(fault.message, {}, std::max(fault.line, 1));
}

void ImportItem::apply_patch(const std::optional<std::string>& stored) {
  auto xml = stored ? patch_profile(document.user, *stored, *patch_)
                    : patch_profile(document.user, "", with_starting_permissions(*patch_));
  if (!xml) return refuse(xml.error().cause, xml.error().field);
  document.xml = std::move(*xml);
  if (document.xml == stored) return;
  auto parsed = policy::parse_profile(document.xml);
  if (!parsed) return refuse(parsed.error().message);
  profile = std::move(*parsed);
}

void ImportItem::compare_with(const std::optional<std::string>& stored, bool list_changes) {
  if (patch_ != nullptr) apply_patch(stored);
  if (outcome_ == Outcome::refused || document.xml == stored) return;
  outcome_ = stored ? Outcome::changed : Outcome::created;
  if (!stored) return;
  document.replaces = db::fingerprint(*stored);
  if (list_changes && profile) details_["changes"] = changes_between(*stored, document.xml);
}

void ImportItem::refuse(std::string_view cause, std::string_view field, int line) {
  outcome_ = Outcome::refused;
  details_ = {{"cause", http::valid_utf8(cause)}};
  if (!field.empty()) details_["field"] = http::valid_utf8(field);
  if (line > 0) details_["line"] = line;
}

boost::json::object ImportItem::report() && {
  constexpr std::array<std::string_view, 4> names{"new", "changed", "unchanged", "refused"};
  details_["user"] = document.user.empty() ? boost::json::value() : boost::json::value(document.user.str());
  details_["outcome"] = names.at(static_cast<std::size_t>(outcome_));
  return std::move(details_);
}

}  // namespace mcptt::server
