#include "server/admin/users.hpp"

#include "server/admin/json.hpp"
#include "server/admin/parameters.hpp"
#include "server/admin/profile_json.hpp"
#include "server/admin/store_reading.hpp"

namespace mcptt::server {
namespace {

namespace json = boost::json;

bool has_forwarding_in_force(const json::object& profile) {
  const auto allows = [&](policy::Permission permission) {
    return profile.at("permissions").at(policy::element_name(permission)) == true;
  };
  const auto& rule = profile.at("forwarding");
  return !rule.at("condition").is_null() && !rule.at("target").is_null() &&
         allows(policy::Permission::call_forwarding) && allows(policy::Permission::call_forwarding_on);
}

// A profile that cannot be read lets nobody log on, but is listed so that it can be replaced.
json::object user_as_stored(const McpttId& user, std::string_view xml, bool with_profile) {
  json::object item{
      {"mcptt_id", user.str()}, {"display_name", nullptr}, {"enabled", false}, {"forwarding", nullptr}};
  auto profile = profile_as_json(xml);
  item["forwards"] = profile && has_forwarding_in_force(*profile);
  if (!profile) {
    item["fault"] = http::valid_utf8(profile.error().describe());
    return item;
  }
  for (const auto* member : {"display_name", "enabled", "forwarding"}) item[member] = profile->at(member);
  if (with_profile) item["profile"] = std::move(*profile);
  return item;
}

void add_user_state(json::object& item, const McpttId& user, const Node& node) {
  item["devices"] = node.bindings().of(user).size();
  auto& aliases = item["aliases"].emplace_array();
  for (const auto& held : node.activations().of(user)) aliases.emplace_back(held.alias.str());
}

struct UserPage {
  std::vector<McpttId> users;
  json::array items;
  std::string next;
};

void finish_user_page(Exchange exchange, const std::shared_ptr<UserPage>& page) {
  on_signalling_loop(std::move(exchange), [page](Exchange& request) {
    for (std::size_t i = 0; i < page->users.size(); ++i)
      add_user_state(page->items[i].as_object(), page->users[i], request.node);
    // With profiles it may be megabytes, which are written and freed away from the loop.
    request.node.store().aside(db::Aside::brief, [page, respond = request.respond](const auto& /*store*/) {
      respond(page_response(std::move(page->items), page->next));
    });
  });
}

void get_users(Exchange exchange) {
  Parameters parameters(exchange);
  const db::ProfileQuery query{
      parameters.text("search"), parameters.user("after").str(), {parameters.limit()}};
  const bool with_profiles = parameters.flag("profiles");
  if (parameters.fault()) return exchange.respond(*parameters.fault());
  const auto lane = query.text.empty() ? db::Aside::brief : db::Aside::search;
  with_store(std::move(exchange), lane,
             [query, with_profiles](Exchange& request, db::Store& store) -> Result<> {
               const auto page = std::make_shared<UserPage>();
               const auto next = store.find_profiles(query, [&](const McpttId& user, std::string_view xml) {
                 page->users.push_back(user);
                 page->items.push_back(user_as_stored(user, xml, with_profiles));
               });
               if (!next) return fail(next);
               page->next = next->value_or("");
               finish_user_page(std::move(request), page);
               return {};
             });
}

void get_user(Exchange exchange) {
  with_document(std::move(exchange), [](Exchange& request, const StoredDocument& xml) {
    if (!xml) return request.respond(no_such_document(request));
    auto stored = user_as_stored(request.user, *xml, /*with_profile=*/false);
    on_signalling_loop(std::move(request), [item = std::move(stored)](Exchange& asked) mutable {
      add_user_state(item, asked.user, asked.node);
      const ClientId* device = asked.node.directory().designated_device(asked.user);
      item["designated_device"] = device == nullptr ? json::value() : json::value(device->str());
      asked.respond(json_response(item));
    });
  });
}

}  // namespace

AdminRoutes user_routes() {
  return {{"GET", "/api/v1/users", get_users, "search profiles limit after"},
          {"GET", "/api/v1/users/{user}", get_user, ""}};
}

}  // namespace mcptt::server
