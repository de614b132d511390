#include "server/admin/provisioning.hpp"

#include "server/admin/document_types.hpp"
#include "server/admin/entity_tags.hpp"
#include "server/admin/json.hpp"
#include "server/admin/revision.hpp"

namespace mcptt::server {
namespace {

void get_profile(Exchange exchange) {
  const auto format = exchange.parameter("format");
  if (!format.empty() && format != "json" && format != "xml")
    return exchange.respond(http::problem(400, "format must be json or xml", "format"));
  const auto accepted = to_lower(http::find_header(exchange.headers, "Accept").value_or(""));
  const bool as_json =
      format.empty() ? accepted.find("application/json") != std::string::npos : format == "json";
  show_document(std::move(exchange), [as_json](const std::string& xml) -> http::Response {
    if (!as_json) return {.content_type = user_profile_type, .body = xml};
    const auto profile = profile_as_json(xml);
    return profile ? json_response(*profile) : unreadable_profile(profile.error());
  });
}

void put_profile(Exchange exchange) {
  auto parsed = policy::parse_profile(exchange.body);
  if (!parsed) return exchange.respond(http::problem(400, parsed.error().describe(), "body"));
  if (parsed->id != exchange.user) {
    return exchange.respond(http::problem(
        400, "the profile is that of " + parsed->id.str() + ", not of " + exchange.user.str(), "body"));
  }
  Revision revision{.action = {"profile_stored", describe_document(exchange.body)},
                    .apply = [profile = std::move(*parsed), tag = entity_tag_of(exchange.body)](Node& node) {
                      const bool is_new = node.directory().profile(profile.id) == nullptr;
                      node.put(profile);
                      return http::Response{.status = is_new ? 201U : 204U, .headers = {{"ETag", tag}}};
                    }};
  revision.change = db::PutProfile{exchange.user, std::move(exchange.body)};
  overwrite(std::move(exchange), std::move(revision));
}

void merge_into_profile(Exchange exchange) {
  auto patch = json_object_in(exchange.body);
  if (!patch) return exchange.respond(patch.error());
  const bool may_create = http::find_header(exchange.headers, "If-None-Match") == "*";
  edit_profile(std::move(exchange), {.action = "profile_patched",
                                     .patch = std::move(*patch),
                                     .show = json_response,
                                     .may_create = may_create});
}

void delete_profile(Exchange exchange) {
  revise(std::move(exchange),
         [](const Exchange& request, const StoredDocument& stored) -> Result<Revision, http::Response> {
           if (!stored) return tl::unexpected(no_such_document(request));
           return Revision{
               db::DeleteProfile{request.user}, {"profile_deleted"}, [user = request.user](Node& node) {
                 node.remove_user(user);
                 return http::Response{.status = 204};
               }};
         });
}

void get_service_config(Exchange exchange) {
  show_document(std::move(exchange), [](const std::string& xml) {
    return http::Response{.content_type = service_config_type, .body = xml};
  });
}

void put_service_config(Exchange exchange) {
  auto parsed = policy::parse_service_config(exchange.body);
  if (!parsed) return exchange.respond(http::problem(400, parsed.error().describe(), "body"));
  Revision revision{.action = {"service_config_stored", describe_document(exchange.body)},
                    .apply = [config = std::move(*parsed), tag = entity_tag_of(exchange.body)](Node& node) {
                      node.put(config);
                      return http::Response{.status = 204, .headers = {{"ETag", tag}}};
                    }};
  revision.change = db::PutServiceConfiguration{std::move(exchange.body)};
  overwrite(std::move(exchange), std::move(revision));
}

}  // namespace

AdminRoutes provisioning_routes() {
  return {{"GET", "/api/v1/users/{user}/profile", get_profile, "format"},
          {"PUT", "/api/v1/users/{user}/profile", put_profile, ""},
          {"PATCH", "/api/v1/users/{user}/profile", merge_into_profile, ""},
          {"DELETE", "/api/v1/users/{user}/profile", delete_profile, ""},
          {"GET", "/api/v1/service-config", get_service_config, ""},
          {"PUT", "/api/v1/service-config", put_service_config, ""}};
}

}  // namespace mcptt::server
