#include "server/admin/forwarding_rule.hpp"

#include <array>

#include "server/admin/json.hpp"
#include "server/admin/revision.hpp"

namespace mcptt::server {
namespace {

namespace json = boost::json;

struct ForwardingSwitch {
  std::string_view member;
  policy::Permission permission;
};
constexpr auto forwarding_switches = std::to_array<ForwardingSwitch>({
    {"target_is_alias", policy::Permission::forward_to_functional_alias},
    {"on", policy::Permission::call_forwarding_on},
    {"allowed", policy::Permission::call_forwarding},
});

http::Response show_forwarding(const json::object& profile) {
  json::object shown = profile.at("forwarding").as_object();
  for (const auto& [member, permission] : forwarding_switches)
    shown[member] = profile.at("permissions").at(policy::element_name(permission));
  return json_response(shown);
}

json::object forwarding_patch(json::object rule, json::object permissions) {
  json::object patch;
  patch["forwarding"] = std::move(rule);
  patch["permissions"] = std::move(permissions);
  return patch;
}

json::object switched(bool on) {
  return {{policy::element_name(policy::Permission::call_forwarding_on), on},
          {policy::element_name(policy::Permission::forward_to_functional_alias), false}};
}

// The members of the rule itself are checked with the patch.
Result<json::object, http::Response> patch_for_rule(json::object rule) {
  const auto refuse = [](std::string_view member, std::string_view why) {
    return tl::unexpected(http::problem(400, std::string(member).append(why), member));
  };
  json::object permissions = switched(true);
  for (const auto& [member, permission] : forwarding_switches) {
    const auto* given = rule.if_contains(member);
    if (given == nullptr) continue;
    if (!given->is_bool()) return refuse(member, " must be true or false");
    permissions[policy::element_name(permission)] = *given;
    rule.erase(member);
  }
  for (const auto* member : {"condition", "target"}) {
    if (rule[member].is_null()) return refuse(member, " is needed; DELETE removes the rule");
  }
  rule.emplace("no_answer_timeout", nullptr);
  return forwarding_patch(std::move(rule), std::move(permissions));
}

void get_forwarding(Exchange exchange) {
  show_document(std::move(exchange), [](const std::string& xml) {
    const auto profile = profile_as_json(xml);
    return profile ? show_forwarding(*profile) : unreadable_profile(profile.error());
  });
}

void put_forwarding(Exchange exchange) {
  auto patch = json_object_in(exchange.body).and_then(patch_for_rule);
  if (!patch) return exchange.respond(patch.error());
  edit_profile(std::move(exchange), {"forwarding_stored", std::move(*patch), show_forwarding, "forwarding."});
}

void delete_forwarding(Exchange exchange) {
  auto patch = forwarding_patch({{"condition", nullptr}, {"target", nullptr}, {"no_answer_timeout", nullptr}},
                                switched(false));
  edit_profile(std::move(exchange),
               {"forwarding_deleted", std::move(patch),
                [](const json::object& /*profile*/) { return http::Response{.status = 204}; }});
}

}  // namespace

AdminRoutes forwarding_routes() {
  return {{"GET", "/api/v1/users/{user}/forwarding", get_forwarding, ""},
          {"PUT", "/api/v1/users/{user}/forwarding", put_forwarding, ""},
          {"DELETE", "/api/v1/users/{user}/forwarding", delete_forwarding, ""}};
}

}  // namespace mcptt::server
