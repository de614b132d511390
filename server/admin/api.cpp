#include "server/admin/api.hpp"

#include "server/admin/console.hpp"
#include "server/admin/explanation.hpp"
#include "server/admin/metrics.hpp"
#include "server/admin/provisioning.hpp"
#include "server/admin/status.hpp"
#include "stack/base/text.hpp"
#include "stack/security/constant_time.hpp"

namespace mcptt::server {
namespace {

AdminRoutes basic_routes() {
  return {
      {"GET", "/healthz", get_health},
      {"GET", "/readyz", get_readiness},
      {"GET", "/metrics", get_metrics},
      {"GET", "/api/v1/users/{user}/profile", get_profile},
      {"PUT", "/api/v1/users/{user}/profile", put_profile},
      {"DELETE", "/api/v1/users/{user}/profile", delete_profile},
      {"GET", "/api/v1/users/{user}/designated-device", get_designated_device},
      {"PUT", "/api/v1/users/{user}/designated-device", put_designated_device},
      {"DELETE", "/api/v1/users/{user}/designated-device", delete_designated_device},
      {"DELETE", "/api/v1/users/{user}/bindings", delete_bindings},
      {"GET", "/api/v1/service-config", get_service_config},
      {"PUT", "/api/v1/service-config", put_service_config},
      {"GET", "/api/v1/calls", get_calls},
      {"GET", "/api/v1/bindings", get_bindings},
  };
}

// What stands in the place of {name}, or nothing when the path is another.
std::optional<std::string_view> match(std::string_view pattern, std::string_view path) {
  const auto [before, rest] = cut(pattern, '{');
  if (before == pattern) return pattern == path ? std::optional<std::string_view>("") : std::nullopt;
  const auto after = cut(rest, '}').second;
  if (path.size() <= before.size() + after.size() || !path.starts_with(before) || !path.ends_with(after)) {
    return std::nullopt;
  }
  return path.substr(before.size(), path.size() - before.size() - after.size());
}

bool carries_token(const http::Request& request, const std::optional<std::string>& token) {
  const auto given = http::find_bearer_token(request);
  return token && given && security::equals_in_constant_time(*given, *token);
}

// "+" stays as it is, since a tel: URI begins with one and no value here has a space.
Result<std::map<std::string, std::string>> read_query(std::string_view query) {
  std::map<std::string, std::string> parameters;
  for (const auto parameter : split(query, "&")) {
    const auto [name, escaped] = cut(parameter, '=');
    auto value = percent_decode(escaped);
    if (!value) return fail("the parameter " + std::string(name) + " has a broken percent escape");
    parameters.emplace(name, std::move(*value));
  }
  return parameters;
}

void follow(const Route& route, std::string_view item, std::string_view query, Exchange exchange) {
  auto parameters = read_query(query);
  if (!parameters) return exchange.respond(http::problem(400, parameters.error().message));
  exchange.query = std::move(*parameters);
  exchange.item = percent_decode(item).value_or("");
  if (route.path.find("{user}") != std::string_view::npos) {
    const auto id = McpttId::parse(exchange.item);
    if (!id)
      return exchange.respond(http::problem(400, "the user in the path is not a sip: or tel: URI", "user"));
    exchange.user = *id;
  }
  route.handle(std::move(exchange));
}

}  // namespace

AdminRoutes admin_routes() {
  AdminRoutes all;
  for (const auto& some : {basic_routes(), explanation_routes(), console_routes()})
    all.insert(all.end(), some.begin(), some.end());
  return all;
}

http::Handler admin_api(Node& node, Log& log, std::shared_ptr<const AdminTokens> tokens) {
  const auto& admin = node.settings().admin;
  if (!tokens) tokens = std::make_shared<AdminTokens>(AdminTokens{admin.token, admin.read_token});
  return [&node, &log, tokens = std::move(tokens), routes = admin_routes()](http::Request request,
                                                                            http::Responder respond) {
    const auto [path, query] = cut(request.target, '?');
    const bool may_write = carries_token(request, tokens->admin);
    if (path.starts_with("/api/") && !may_write && !carries_token(request, tokens->read_only)) {
      const auto problem =
          http::problem(401, "this needs Authorization: Bearer with the token in admin.token_file");
      return respond(with_header(problem, "WWW-Authenticate", "Bearer"));
    }
    std::string allowed;
    for (const auto& route : routes) {
      const auto item = match(route.path, path);
      if (!item) continue;
      if (route.method == request.method) {
        if (route.method != "GET" && !may_write)
          return respond(http::problem(403, "the token in admin.read_token_file may only read"));
        return follow(route, *item, query,
                      {.node = node,
                       .log = log,
                       .body = std::move(request.body),
                       .respond = std::move(respond),
                       .source = request.source,
                       .headers = std::move(request.headers),
                       .may_write = may_write});
      }
      (allowed += allowed.empty() ? "" : ", ") += route.method;
    }
    if (allowed.empty()) return respond(http::problem(404, "there is no such route"));
    respond(with_header(http::problem(405, "this route takes " + allowed), "Allow", allowed));
  };
}

}  // namespace mcptt::server
